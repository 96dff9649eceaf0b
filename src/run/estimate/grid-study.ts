import type { Spec } from "../../problem/spec.ts";
import { speciesNorms } from "../../space/norms.ts";
import type { Yielder } from "../../yielder.ts";
import type { Estimate } from "../result.ts";
import { differenceAtEnd } from "./difference.ts";
import { coarseErrorFactor, fineErrorFactor, type Gap, observedOrder } from "./extrapolate.ts";
import { coarser, countsOf, finer, type Spacing, usualWork, workOf } from "./grids.ts";
import { gridNeeds, ROUNDING, type Trend } from "./needs.ts";
import { findRinging } from "./ringing.ts";
import { type Stepped, stepPlainly } from "./stepped.ts";

/** Of both schemes. */
const MESH_ORDER = 2;
/** An error above this share of a species' size gets a warning. */
const LARGE_ERROR = 0.05;
const FIELDS = { mesh: "grid.elements", step: "grid.steps" };

/** One spacing's error, over all species and for each. */
interface Finding extends Trend {
  bySpecies: number[];
}

/** The runs of one estimate. They step plainly, so the iteration's tolerance and precision play no part. */
export class GridStudy {
  readonly warnings: string[] = [];
  private readonly spec: Spec;
  private readonly yielder: Yielder;
  private readonly onProgress: ((fraction: number) => void) | undefined;
  private workDone = 0;

  constructor(spec: Spec, yielder: Yielder, onProgress?: (fraction: number) => void) {
    this.spec = spec;
    this.yielder = yielder;
    this.onProgress = onProgress;
  }

  async estimate(accuracy: number | undefined): Promise<Estimate> {
    const own = await this.step(this.spec);
    if (!own) {
      this.warnings.push("The errors were not estimated, since plain stepping fails. Raise grid.steps.");
      return { mesh: null, step: null, orders: { mesh: null, step: null }, species: {}, needs: [] };
    }
    const sizes = largestNorms(own);
    const size = Math.hypot(...sizes);
    const mesh = await this.examine(own, "mesh", sizes);
    const step = await this.examine(own, "step", sizes);
    const species = own.space.species.map((name, index) => [
      name,
      { mesh: mesh?.bySpecies[index] ?? null, step: step?.bySpecies[index] ?? null, size: sizes[index] },
    ]);
    const needs = mesh && step ? gridNeeds(this.spec, mesh, step, size, accuracy) : [];
    if (mesh && step && accuracy !== undefined && needs.length === 0)
      this.warnings.push(`No grid reaches an error of ${accuracy}: rounding in float64 leaves more.`);
    return {
      mesh: mesh?.error ?? null,
      step: step?.error ?? null,
      orders: { mesh: mesh?.order ?? null, step: step?.order ?? null },
      species: Object.fromEntries(species),
      needs,
    };
  }

  /** A finer run gives the error, and a coarser one the order. At a limit, two coarser runs give both. */
  private async examine(own: Stepped, spacing: Spacing, sizes: number[]): Promise<Finding | null> {
    const nominal = spacing === "mesh" ? MESH_ORDER : own.spec.parareal.order;
    const finerSpec = finer(own.spec, spacing);
    const second = await this.step(finerSpec ?? coarser(own.spec, spacing));
    if (!second) {
      this.warnings.push(
        `The ${spacing}'s error was not estimated, since the run with ${finerSpec ? "twice" : "half"} the ` +
          `${FIELDS[spacing]} fails. This one may be far from the true solution: run that one to see why.`,
      );
      return null;
    }
    const [middle, finest] = finerSpec ? [own, second] : [second, own];
    const gap = gapBetween(middle, finest, spacing);
    const size = Math.hypot(...sizes);
    const third = gap.distance > ROUNDING * size && (await this.step(coarser(middle.spec, spacing)));
    const order = third ? observedOrder(gapBetween(third, middle, spacing), gap, nominal) : nominal;
    const factor = finerSpec ? coarseErrorFactor(gap, order, nominal) : fineErrorFactor(gap, order);
    const ringing =
      spacing === "step" && finerSpec
        ? await findRinging([own, second], size, (spec) => this.step(spec))
        : null;
    const bySpecies = ringing?.yardstick
      ? differenceAtEnd(own, ringing.yardstick)
      : gap.bySpecies.map((distance) => factor * distance);

    if (ringing) this.warnings.push(ringing.warning);
    this.warnings.push(...largeErrorWarnings(own, spacing, bySpecies, sizes));
    return { error: Math.hypot(...bySpecies), order, bySpecies };
  }

  private async step(spec: Spec | null): Promise<Stepped | null> {
    if (!spec) return null;
    const [before, work] = [this.workDone, workOf(spec)];
    this.workDone += work;
    return stepPlainly(spec, this.yielder, (fraction) =>
      this.onProgress?.(Math.min(1, (before + fraction * work) / usualWork(this.spec))),
    );
  }
}

function gapBetween(coarse: Stepped, fine: Stepped, spacing: Spacing): Gap & { bySpecies: number[] } {
  const bySpecies = differenceAtEnd(coarse, fine);
  const [few, many] = [coarse, fine].map(({ spec }) => countsOf(spec, spacing)[0]);
  return { bySpecies, distance: Math.hypot(...bySpecies), ratio: many / few };
}

/** Of each species, over the run. */
function largestNorms({ space, edges, windows }: Stepped): number[] {
  let largest = space.species.map(() => 0);
  for (let edge = 0; edge <= windows; edge++)
    largest = speciesNorms(space, edges.state(edge)).map((norm, species) => Math.max(norm, largest[species]));
  return largest;
}

function largeErrorWarnings(
  { space }: Stepped,
  spacing: Spacing,
  errors: number[],
  sizes: number[],
): string[] {
  const shares = errors.map((error, species) => (error > 0 ? error / sizes[species] : 0));
  const worst = Math.max(...shares);
  if (worst <= LARGE_ERROR) return [];
  const whose = space.species.length > 1 ? space.species[shares.indexOf(worst)] : "the solution";
  const amount = worst < 1 ? `about ${Math.round(100 * worst)}% of` : "larger than";
  return [`The ${spacing}'s error is ${amount} the size of ${whose}. Raise ${FIELDS[spacing]}.`];
}
