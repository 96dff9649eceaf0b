import { type Field, type LinkedFunctions, WgslFunctions } from "../../../codegen/wgsl/functions.ts";
import { describeUnknown, type Expression, isConstant, ZERO } from "../../../formula/tree.ts";
import type { Term } from "../../../space/line/equation.ts";
import type { SystemMesh } from "./mesh-table.ts";
import type { KernelTerms } from "./trees.ts";
import type { SpeciesUnits } from "./units.ts";

/** What takes one of a species' terms from the user's units to the kernel's. */
type Factor = (units: SpeciesUnits, terms: KernelTerms) => number;

/** The functions that terms.wgsl describes. */
export function writeSystemFormulas(
  species: KernelTerms[],
  mesh: SystemMesh,
): LinkedFunctions<SpeciesUnits[]> {
  const functions = new WgslFunctions<SpeciesUnits[]>({
    type: "Point",
    read(name) {
      const { species, isGradient } = describeUnknown(name);
      return `argument.${isGradient ? "gradients" : "values"}[${species}]`;
    },
  });

  const values = (treeOf: (terms: KernelTerms) => Expression, factor: Factor): Field<SpeciesUnits[]> =>
    species.map((terms, own) => ({ tree: treeOf(terms), factor: (units) => factor(units[own], terms) }));
  const slopes = (
    termOf: (terms: KernelTerms) => Term,
    by: "byValue" | "byGradient",
    factor: Factor,
  ): Field<SpeciesUnits[]> => {
    const perLength = by === "byGradient" ? mesh.gradientUnit : 1;
    return species.map((terms, own) =>
      termOf(terms)[by].map((tree, other) => ({
        tree,
        factor: (units) => factor(units[own], terms) * (units[other].scale * perLength),
        isSlope: true,
      })),
    );
  };
  const defineAtNode = (place: string, termOf: (terms: KernelTerms) => Term, factor: Factor): void => {
    const treeOf = (terms: KernelTerms): Expression => termOf(terms).value;
    functions.define(`${place}Terms`, "NodeTerms", {
      values: values(treeOf, factor),
      slopes: slopes(termOf, "byValue", factor),
    });
    functions.definePoleTest(`${place}PassesPole`, species.map(treeOf));
  };

  const ofLoad: Factor = ({ loadFactor }) => loadFactor;
  const ofFlow: Factor = ({ loadFactor }) => loadFactor * mesh.flowFactor;
  const ofCapacity: Factor = ({ capacity }) => 1 / capacity;
  const ofDiffusion: Factor = ({ diffusion }) => 1 / diffusion;
  defineAtNode("node", ({ load }) => load, ofLoad);
  for (const [side, place] of ["leftEnd", "rightEnd"].entries()) {
    const ofEnd: Factor = ({ scale, loadFactor }, { isDirichlet }) =>
      isDirichlet[side] ? 1 / scale : loadFactor * mesh.endFactors[side];
    defineAtNode(place, ({ ends }) => ends[side], ofEnd);
  }
  functions.define("elementTerms", "ElementTerms", {
    // A constant capacity is its own unit, and the kernel takes it as 1.
    capacities: values(({ capacity }) => (isConstant(capacity.value) ? ZERO : capacity.value), ofCapacity),
    diffusions: values(({ diffusion }) => diffusion, ofDiffusion),
    flows: values(({ flow }) => flow.value, ofFlow),
    drifts: values(({ drift }) => drift.value, ofLoad),
    capacityByValue: slopes(({ capacity }) => capacity, "byValue", ofCapacity),
    flowByValue: slopes(({ flow }) => flow, "byValue", ofFlow),
    flowByGradient: slopes(({ flow }) => flow, "byGradient", ofFlow),
    driftByValue: slopes(({ drift }) => drift, "byValue", ofLoad),
    driftByGradient: slopes(({ drift }) => drift, "byGradient", ofLoad),
  });
  functions.definePoleTest(
    "elementPassesPole",
    species.flatMap(({ capacity, flow, drift }) => [capacity.value, flow.value, drift.value]),
  );
  return functions.link();
}
