import { isSingular, type LinkedFunctions, WgslFunctions } from "../../../codegen/wgsl/functions.ts";
import { type Magnitudes, sizeEstimator } from "../../../codegen/wgsl/scales.ts";
import { describeUnknown, unknown } from "../../../formula/tree.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { Plane } from "../../../space/plane/plane.ts";
import type { Arithmetic } from "../../../stepping/engine.ts";
import type { GroupPlan } from "../groups.ts";
import type { ScaledWindow } from "../kernel.ts";
import { chooseScales, type SizeEstimates, speciesSizes } from "../species-scales.ts";
import { gatherColumns, type SpaceColumns } from "./space-columns.ts";
import { hasSlopes, type SpeciesTerms, sortTerms, type Term } from "./terms.ts";

export type PlanePlan = GroupPlan<Plane>;

/** The names of the places of `SpeciesTerms`, with which their shader functions' names begin. */
const PLACES = ["node", "left", "right", "bottom", "top"];
/** A longer prediction would only extrapolate rounding errors. */
const LONGEST_PREDICTOR = { single: 3, double: 6 };

/** What the kernels at the nodes compute in one arithmetic. */
export class PlaneProgram {
  readonly plan: PlanePlan;
  readonly arithmetic: Arithmetic;
  readonly columns: SpaceColumns;
  /** The formulas of open.wgsl and of residual.wgsl. Their constants lie in this order. */
  readonly given: LinkedFunctions<number[]>;
  readonly reacting: LinkedFunctions<number[]>;
  readonly hasSlopes: boolean;
  readonly isSingular: boolean;
  /** How many earlier changes a step can see: enough for BDF, and more for the prediction. */
  readonly changes: number;
  private readonly estimates: SizeEstimates[];

  constructor(plan: PlanePlan, arithmetic: Arithmetic) {
    const { equation } = plan.space;
    const { order, timeStep } = plan;
    this.plan = plan;
    this.arithmetic = arithmetic;
    this.columns = gatherColumns(equation, sortTerms(equation, timeStep, arithmetic === "difference"));
    const { species } = this.columns;
    const dt = bdfFormula(order).denominator * timeStep;
    this.given = writeFunctions(species, "given", dt);
    this.reacting = writeFunctions(species, "reacting", dt);
    this.hasSlopes = hasSlopes(species);
    this.isSingular = species.some(({ reacting }) => reacting.some(({ value }) => isSingular(value)));
    const longest = LONGEST_PREDICTOR[arithmetic === "double" ? "double" : "single"];
    this.changes = Math.max(order, Math.min(order + 3, longest));
    this.estimates = species.map((terms) => estimatesOf([...terms.given, ...terms.reacting], timeStep));
  }

  get constantCount(): number {
    return this.given.constantCount + this.reacting.constantCount;
  }

  /** Null if the window's states are not finite. */
  unitsOf(levels: Float64Array, timeMagnitudes: Float64Array, needsRoom: boolean): ScaledWindow | null {
    const { estimates } = this;
    const magnitudesOf = (scales: number[]): Magnitudes => ({
      space: this.columns.magnitudes,
      time: timeMagnitudes,
      ...Object.fromEntries(scales.map((scale, species) => [unknown(species), scale])),
    });
    const sizes = speciesSizes(levels, estimates.length, this.plan.order);
    const scales = chooseScales(estimates, sizes, magnitudesOf, needsRoom);
    if (!scales) return null;
    const magnitudes = magnitudesOf(scales);
    return {
      scales,
      constants: [this.given, this.reacting].flatMap(({ constants }) => [...constants(magnitudes, scales)]),
    };
  }
}

/** The functions that terms.wgsl describes, for windows with the species' scales as their units. */
function writeFunctions(
  species: SpeciesTerms[],
  kind: "given" | "reacting",
  dt: number,
): LinkedFunctions<number[]> {
  const functions = new WgslFunctions<number[]>({
    type: "Point",
    read: (name) => `argument[${describeUnknown(name).species}]`,
  });
  for (const [place, name] of PLACES.entries()) {
    const terms = species.map((sorted) => sorted[kind][place]);
    const factors = terms.map(({ weight }) => (weight === null ? 1 : dt * weight));
    functions.define(`${name}Terms`, "Terms", {
      values: terms.map(({ value }, s) => ({ tree: value, factor: (scales) => factors[s] / scales[s] })),
      byValue: terms.map(({ byValue }, s) =>
        byValue.map((tree, by) => ({
          tree,
          factor: (scales) => factors[s] * (scales[by] / scales[s]),
          isSlope: true,
        })),
      ),
    });
    if (kind === "reacting")
      functions.definePoleTest(
        `${name}PassesPole`,
        terms.map(({ value }) => value),
      );
  }
  return functions.link();
}

function estimatesOf(terms: Term[], timeStep: number): SizeEstimates {
  const sizes = terms.map(({ value }) => sizeEstimator(value));
  const largest = (weightOf: (term: Term) => number) => (magnitudes: Magnitudes) =>
    Math.max(...terms.map((term, index) => weightOf(term) * sizes[index](magnitudes)));
  return {
    held: largest(({ weight }) => Number(weight === null)),
    change: largest(({ weight }) => timeStep * (weight ?? 0)),
  };
}
