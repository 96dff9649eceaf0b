import { leaveOutOr } from "../../problem/leave-out.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Yielder } from "../../yielder.ts";
import type { Estimate, SolveOptions } from "../result.ts";
import { combineRuns, compareRuns, type Difference } from "./compare.ts";
import { fineErrorFactor, type Gap, LOWEST_TRUSTED_ORDER, observedOrder } from "./extrapolate.ts";
import { endNorms, FIELDS, type Finding, largestShare, summarise } from "./findings.ts";
import { coarser, countsOf, finer, type Spacing, usualWork, withComparedOutput, workOf } from "./grids.ts";
import { ROUNDING } from "./needs.ts";
import { findRinging } from "./ringing.ts";
import { largestNorms, rangesOf } from "./scales.ts";
import { type Stepped, stepPlainly } from "./stepped.ts";
import { averaged, findSwitches } from "./switches.ts";

/** Of both schemes. */
const MESH_ORDER = 2;
/** The spec's own run keeps a small picture, so that a range includes a peak inside a window. */
const GLIMPSES = { columns: 16, rows: 128 };
/** The share of a species' range below which a difference is not worth further runs. */
const NOTICEABLE = 1e-4;
/** Each further run for a snapshot has this many times the steps, up to this many elements times steps. */
const CLOSER = { parts: 8, mostWork: 2e7 };

/** The runs of one estimate. They step plainly, so the iteration's tolerance and precision play no part. */
export class GridStudy {
  readonly warnings: string[] = [];
  private readonly spec: Spec;
  private readonly yielder: Yielder;
  private readonly onProgress: ((fraction: number) => void) | undefined;
  private workDone = 0;
  /** For each species: its largest norm, and its range in the spec's own run and the finer ones so far. */
  private sizes: number[] = [];
  private ranges: number[] = [];

  constructor(spec: Spec, yielder: Yielder, onProgress?: (fraction: number) => void) {
    this.spec = withComparedOutput(spec);
    this.yielder = yielder;
    this.onProgress = onProgress;
  }

  async estimate(accuracy: number | undefined): Promise<Estimate> {
    const { spec } = this;
    const run = await this.step(spec, GLIMPSES);
    if (!run) {
      const remedy = leaveOutOr(this.spec.grid, ["steps"], "raise grid.steps");
      this.warnings.push(`The errors were not estimated, since plain stepping fails. ${remedy}.`);
      return { mesh: null, step: null, orders: { mesh: null, step: null }, species: {}, needs: [] };
    }
    this.sizes = largestNorms(run);
    this.ranges = rangesOf(run);
    // The jumps are put in their places first in space and then in time, so that each error gets its own.
    const { inSpace, inTime, shift } = await this.yielder.perform(findSwitches(spec));
    const trueInSpace = (await this.step(inSpace)) ?? run;
    const mesh = await this.examine(run, trueInSpace, "mesh");
    const trueInTime = (await this.step(inTime ? averaged(trueInSpace.spec) : null)) ?? trueInSpace;
    const step = await this.examine(trueInSpace, trueInTime, "step");

    const { sizes, ranges } = this;
    const { estimate, warnings } = summarise({ spec, mesh, step, sizes, ranges, shift }, accuracy);
    this.warnings.push(...warnings);
    return estimate;
  }

  /**
   * The errors of `run` that are due to one spacing. `base` has that spacing too, and moves no jump. A finer run
   * gives the error, and a coarser one the order. At a limit, two coarser runs give both.
   */
  private async examine(run: Stepped, base: Stepped, spacing: Spacing): Promise<Finding | null> {
    const nominal = spacing === "mesh" ? MESH_ORDER : run.spec.parareal.order;
    const finerSpec = finer(base.spec, spacing);
    const second = await this.step(finerSpec ?? coarser(base.spec, spacing));
    if (!second) {
      this.warnings.push(
        `The ${spacing}'s error was not estimated, since the run with ${finerSpec ? "twice" : "half"} the ` +
          `${FIELDS[spacing]} fails. This one may be far from the true solution: run that one to see why.`,
      );
      return null;
    }
    const [middle, finest] = finerSpec ? [base, second] : [second, base];
    this.widenRanges(finest);
    const gaps = compareRuns(middle, finest);
    const size = Math.hypot(...this.sizes);
    const atEnd = (differences: Difference[]): number => Math.hypot(...endNorms(differences));
    const anywhere = (differences: Difference[]): number => largestShare(differences, this.ranges);
    const isAboveRounding = atEnd(gaps) > ROUNDING * size;
    const third =
      (isAboveRounding || anywhere(gaps) > NOTICEABLE) && (await this.step(coarser(middle.spec, spacing)));
    const coarseGaps = third ? compareRuns(third, middle) : null;

    const ratio = (coarse: Stepped, fine: Stepped): number =>
      countsOf(fine.spec, spacing)[0] / countsOf(coarse.spec, spacing)[0];
    /** The order that a measure shows, and the error of `finest` as a multiple of the gap. */
    const trendOf = (measure: typeof atEnd, isSeen: boolean): { order: number; remainder: number } => {
      const gap: Gap = { distance: measure(gaps), ratio: ratio(middle, finest) };
      const coarse = third &&
        coarseGaps &&
        isSeen && { distance: measure(coarseGaps), ratio: ratio(third, middle) };
      const order = coarse ? observedOrder(coarse, gap, nominal) : nominal;
      const lowest = finerSpec ? Math.min(LOWEST_TRUSTED_ORDER, nominal) : 0;
      return { order, remainder: fineErrorFactor(gap, Math.max(order, lowest)) };
    };
    const [ofNorm, ofLargest] = [trendOf(atEnd, isAboveRounding), trendOf(anywhere, true)];
    /** Against Richardson's extrapolation of the two runs. */
    const errorsBy = ({ remainder }: typeof ofNorm): Difference[] => {
      const [ofBase, ofSecond] = finerSpec ? [-remainder, 1 + remainder] : [1 + remainder, -remainder];
      return compareRuns(run, combineRuns(base, second, ofBase, ofSecond));
    };
    const norms = errorsBy(ofNorm);
    let errors = errorsBy(ofLargest).map((error, k) => ({ ...error, norm: norms[k].norm }));

    if (spacing === "step" && finerSpec) {
      const ringing = await findRinging([run, second], size, (spec) => this.step(spec));
      if (ringing) this.warnings.push(ringing.warning);
      if (ringing?.yardstick) errors = compareRuns(run, ringing.yardstick);
      const closer = await this.closeIn(base, second, gaps, coarseGaps);
      if (closer) {
        const found = compareRuns(run, closer);
        errors = errors.map((error, k) =>
          found[k].largest > error.largest ? { ...found[k], norm: error.norm } : error,
        );
      }
    }
    const moved = run === base ? [] : compareRuns(run, base);
    return {
      errors,
      orders: { norm: ofNorm.order, largest: ofLargest.order },
      isSampling:
        this.spec.grid.sampling !== "average" && anywhere(moved) > (1 + ofLargest.remainder) * anywhere(gaps),
    };
  }

  /**
   * A snapshot inside a transient that is far shorter than a step changes little when the step is halved, but more
   * with each halving. Then this takes ever more steps until it settles, and returns the last run.
   */
  private async closeIn(
    base: Stepped,
    halved: Stepped,
    gaps: Difference[],
    coarseGaps: Difference[] | null,
  ): Promise<Stepped | null> {
    const growing = (later: Difference[], earlier: Difference[] | null): Difference | undefined =>
      later.find(
        ({ species, largest, norm, t }, k) =>
          norm !== null &&
          t < this.spec.problem.endTime &&
          largest > Math.max(earlier?.[k].largest ?? 0, NOTICEABLE * this.ranges[species]),
      );
    let [latest, changes] = [halved, gaps];
    for (let unsettled = growing(gaps, coarseGaps); unsettled; ) {
      const spec = finer(latest.spec, "step", CLOSER.parts);
      const next = await this.step(
        spec && workOf(spec) <= Math.max(CLOSER.mostWork, 16 * workOf(base.spec)) ? spec : null,
      );
      if (!next) {
        this.warnings.push(
          `The snapshot at t = ${brief(unsettled.t)} does not settle as the step shrinks, so its error may be far ` +
            `above the estimate. ${leaveOutOr(this.spec.grid, ["steps"], "raise grid.steps, or end a run of its own there")}.`,
        );
        break;
      }
      const further = compareRuns(latest, next);
      this.widenRanges(next);
      unsettled = growing(further, changes);
      [latest, changes] = [next, further];
    }
    return latest === halved ? null : latest;
  }

  private widenRanges(run: Stepped): void {
    this.ranges = rangesOf(run).map((range, species) => Math.max(range, this.ranges[species]));
  }

  private async step(spec: Spec | null, picture?: SolveOptions["picture"]): Promise<Stepped | null> {
    if (!spec) return null;
    const [before, work] = [this.workDone, workOf(spec)];
    this.workDone += work;
    const report = (fraction: number): void =>
      this.onProgress?.(Math.min(1, (before + fraction * work) / usualWork(this.spec)));
    return stepPlainly(spec, this.yielder, report, picture);
  }
}
