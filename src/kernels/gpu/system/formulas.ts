import { type LinkedFunctions, WgslFunctions } from "../../../codegen/wgsl/functions.ts";
import { describeUnknown } from "../../../formula/tree.ts";
import type { Term } from "../../../space/line/equation.ts";
import { termFields } from "../terms.ts";
import type { SystemMesh } from "./mesh-table.ts";
import { ELEMENT_TERMS, type ElementTermName, elementTerm, type KernelTerms } from "./trees.ts";
import type { SpeciesUnits } from "./units.ts";

/** What takes a term of the species in this row from the user's units to the kernel's. */
type Factor = (units: SpeciesUnits, row: number) => number;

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

  const defineAtNode = (place: string, terms: Term[], factor: Factor): void => {
    const values = terms.map(({ value }) => value);
    functions.define(`${place}Terms`, "Term", termFields(terms, factor, mesh.gradientUnit));
    functions.definePoleTest(`${place}PassesPole`, values);
  };
  const ofLoad: Factor = ({ loadFactor }) => loadFactor;
  const loads = species.map(({ load }) => load);
  defineAtNode("node", loads, ofLoad);
  for (const [side, place] of ["leftEnd", "rightEnd"].entries()) {
    const terms = species.map(({ ends }) => ends[side]);
    defineAtNode(place, terms, ({ scale, loadFactor }, row) =>
      species[row].isDirichlet[side] ? 1 / scale : loadFactor * mesh.endFactors[side],
    );
  }

  const factors: Record<ElementTermName, Factor> = {
    capacity: ({ capacity }) => 1 / capacity,
    flow: ({ loadFactor }) => loadFactor * mesh.flowFactor,
    drift: ofLoad,
  };
  functions.define("elementTerms", "ElementTerms", {
    diffusions: species.map(({ diffusion }, row) => ({
      tree: diffusion,
      factor: (units: SpeciesUnits[]) => 1 / units[row].diffusion,
    })),
    terms: ELEMENT_TERMS.map((name) => {
      const terms = species.map((trees) => elementTerm(trees, name));
      return termFields(terms, factors[name], mesh.gradientUnit);
    }),
  });
  const elementValues = species.flatMap((trees) => ELEMENT_TERMS.map((name) => trees[name].value));
  functions.definePoleTest("elementPassesPole", elementValues);
  return functions.link();
}
