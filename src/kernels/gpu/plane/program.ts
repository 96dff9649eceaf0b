import { type LinkedFunctions, WgslFunctions } from "../../../codegen/wgsl/functions.ts";
import { describeUnknown } from "../../../formula/tree.ts";
import type { Plane } from "../../../space/plane/plane.ts";
import type { Arithmetic } from "../../../stepping/engine.ts";
import type { GroupPlan } from "../groups.ts";
import type { FineKernel } from "../kernel.ts";
import { chooseScales, estimatesOf, magnitudesOf, speciesSizes } from "../species-scales.ts";
import { termFields } from "../terms.ts";
import { gatherColumns, type SpaceColumns } from "./space-columns.ts";
import { hasSlopes, type SpeciesTerms, sortTerms } from "./terms.ts";

export type PlanePlan = GroupPlan<Plane>;

/** The names of the places of `SpeciesTerms`, with which their shader functions' names begin. */
const PLACES = ["node", "left", "right", "bottom", "top"];
/** A longer prediction would only extrapolate rounding errors. */
const LONGEST_PREDICTOR = { single: 3, double: 6 };

/** Formulas whose constants follow from the scale of each species. */
export type PlaneFormulas = LinkedFunctions<{ scale: number }[]>;

/** What the kernels at the nodes compute in one arithmetic. */
export interface PlaneProgram {
  plan: PlanePlan;
  arithmetic: Arithmetic;
  columns: SpaceColumns;
  /** The formulas of open.wgsl and of residual.wgsl. Their constants lie in this order. */
  given: PlaneFormulas;
  reacting: PlaneFormulas;
  constantCount: number;
  hasSlopes: boolean;
  /** How many earlier changes a step can see: enough for BDF, and more for the prediction. */
  changes: number;
  scaleWindow: FineKernel["scaleWindow"];
}

export function createPlaneProgram(plan: PlanePlan, arithmetic: Arithmetic): PlaneProgram {
  const { space, order, timeStep, dt } = plan;
  const terms = sortTerms(space.equation, timeStep, arithmetic === "difference");
  const columns = gatherColumns(space.equation, terms);
  const { species } = columns;
  const given = writeFormulas(species, "given", dt);
  const reacting = writeFormulas(species, "reacting", dt);
  const estimates = species.map((sorted) => estimatesOf([...sorted.given, ...sorted.reacting], timeStep));
  const longest = LONGEST_PREDICTOR[arithmetic === "double" ? "double" : "single"];
  return {
    plan,
    arithmetic,
    columns,
    given,
    reacting,
    constantCount: given.constantCount + reacting.constantCount,
    hasSlopes: hasSlopes(species),
    changes: Math.max(order, Math.min(order + 3, longest)),
    scaleWindow(start) {
      const scales = chooseScales(
        estimates,
        speciesSizes(start.levels, species.length, order),
        columns,
        start,
      );
      if (!scales) return null;
      const [magnitudes, units] = [magnitudesOf(scales, columns, start), scales.map((scale) => ({ scale }))];
      return {
        scales,
        constants: [given, reacting].flatMap(({ constants }) => [...constants(magnitudes, units)]),
      };
    },
  };
}

/** The functions that terms.wgsl describes. */
function writeFormulas(species: SpeciesTerms[], kind: "given" | "reacting", dt: number): PlaneFormulas {
  const functions = new WgslFunctions<{ scale: number }[]>({
    type: "Point",
    read: (name) => `argument[${describeUnknown(name).species}]`,
  });
  for (const [place, name] of PLACES.entries()) {
    const terms = species.map((sorted) => sorted[kind][place]);
    const factors = terms.map(({ weight }) => (weight === null ? 1 : dt * weight));
    const fields = termFields(terms, ({ scale }, row) => factors[row] / scale);
    functions.define(`${name}Terms`, "Terms", fields);
    const values = terms.map(({ value }) => value);
    if (kind === "reacting") functions.definePoleTest(`${name}PassesPole`, values);
  }
  return functions.link();
}
