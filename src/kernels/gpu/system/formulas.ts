import { type Field, type LinkedFunctions, WgslFunctions } from "../../../codegen/wgsl/functions.ts";
import { describeUnknown, type Expression } from "../../../formula/tree.ts";
import type { Term } from "../../../space/line/equation.ts";
import type { SystemMesh } from "./mesh-table.ts";
import { ELEMENT_TERMS, type ElementTermName, elementTerm, type KernelTerms } from "./trees.ts";
import type { SpeciesUnits } from "./units.ts";

/** What takes one of a species' terms from the user's units to the kernel's. */
type Factor = (units: SpeciesUnits, terms: KernelTerms) => number;

type Fields = Record<string, Field<SpeciesUnits[]>>;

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
    species.map((terms, row) => ({ tree: treeOf(terms), factor: (units) => factor(units[row], terms) }));
  const slopes = (
    termOf: (terms: KernelTerms) => Term,
    by: "byValue" | "byGradient",
    factor: Factor,
  ): Field<SpeciesUnits[]> => {
    const perLength = by === "byGradient" ? mesh.gradientUnit : 1;
    return species.map((terms, row) =>
      termOf(terms)[by].map((tree, column) => ({
        tree,
        factor: (units) => factor(units[row], terms) * (units[column].scale * perLength),
        isSlope: true,
      })),
    );
  };
  /** The fields of the WGSL `Term` at `path`. */
  const fieldsOf = (path: string, termOf: (terms: KernelTerms) => Term, factor: Factor): Fields => ({
    [`${path}values`]: values((terms) => termOf(terms).value, factor),
    [`${path}byValue`]: slopes(termOf, "byValue", factor),
    [`${path}byGradient`]: slopes(termOf, "byGradient", factor),
  });
  const defineAtNode = (place: string, termOf: (terms: KernelTerms) => Term, factor: Factor): void => {
    functions.define(`${place}Terms`, "Term", fieldsOf("", termOf, factor));
    functions.definePoleTest(
      `${place}PassesPole`,
      species.map((terms) => termOf(terms).value),
    );
  };

  const ofLoad: Factor = ({ loadFactor }) => loadFactor;
  defineAtNode("node", ({ load }) => load, ofLoad);
  for (const [side, place] of ["leftEnd", "rightEnd"].entries()) {
    const ofEnd: Factor = ({ scale, loadFactor }, { isDirichlet }) =>
      isDirichlet[side] ? 1 / scale : loadFactor * mesh.endFactors[side];
    defineAtNode(place, ({ ends }) => ends[side], ofEnd);
  }
  const factors: Record<ElementTermName, Factor> = {
    capacity: ({ capacity }) => 1 / capacity,
    flow: ({ loadFactor }) => loadFactor * mesh.flowFactor,
    drift: ofLoad,
  };
  const ofDiffusion: Factor = ({ diffusion }) => 1 / diffusion;
  const fields: Fields = { diffusions: values(({ diffusion }) => diffusion, ofDiffusion) };
  for (const [k, name] of ELEMENT_TERMS.entries())
    Object.assign(
      fields,
      fieldsOf(`terms[${k}].`, (terms) => elementTerm(terms, name), factors[name]),
    );
  functions.define("elementTerms", "ElementTerms", fields);
  functions.definePoleTest(
    "elementPassesPole",
    species.flatMap((terms) => ELEMENT_TERMS.map((name) => terms[name].value)),
  );
  return functions.link();
}
