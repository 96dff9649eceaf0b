import { StepError } from "../../errors.ts";
import { createVariableStepper } from "../../kernels/cpu/variable-stepper.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { isRunningAway } from "../../parareal/runaway.ts";
import { brief } from "../../problem/limits.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import type { Spec } from "../../problem/spec.ts";
import { blamingTables, missingTableData } from "../../problem/tables/coverage.ts";
import { discretise } from "../../space/discretise.ts";
import { speciesOnGrid } from "../../space/grid/averaging.ts";
import { type Bending, CurvatureWatch } from "../../space/line/grading.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import { speciesBlock } from "../../space/norms.ts";
import { AdaptiveSteps, type Stop } from "../../stepping/adaptive-steps.ts";
import { BdfStepper } from "../../stepping/bdf-stepper.ts";
import type { StepControl } from "../../stepping/step-errors.ts";
import type { VariableStepper } from "../../stepping/variable-stepper.ts";
import type { Work } from "../../work.ts";
import type { Mesh, Search } from "./trial.ts";

/** Curvature counts in full only after this share of the time from a switch to the next output: before, it is fleeting. */
const SETTLING_SHARE = 0.05;
const STEPS_BETWEEN_LOOKS = 3;
/** A failure is explained by a step of this share of the run, which is long enough to get past its cause. */
const EXPLAINING_STEP = 1e-7;

export interface RunStop extends Stop {
  isSwitch: boolean;
}

/** The switches, the output times and the end, in order. */
export function stopsOf({ spec, landmarks }: Search): RunStop[] {
  const { endTime } = spec.problem;
  const { switches, precision } = landmarks.time;
  const times = (spec.output?.times ?? []).filter((time) => time > 0 && time < endTime);
  // A formula may also switch at the very end.
  return [
    ...[...switches, endTime].map((time) => ({ time, before: time - precision, isSwitch: time < endTime })),
    ...[...new Set(times)]
      .filter((time) => !switches.includes(time))
      .map((time) => ({ time, before: time, isSwitch: false })),
  ].sort((a, b) => a.time - b.time);
}

const spaces = new WeakMap<Mesh, MeshedProblem>();

/** The trials on one mesh share its discretisation. */
export function* spaceOn({ spec }: Search, mesh: Mesh): Work<MeshedProblem> {
  if (!spaces.has(mesh)) {
    const meshed = { ...spec, grid: mesh } as Spec;
    yield* speciesOnGrid(meshed);
    spaces.set(
      mesh,
      blamingTables(() => discretise(meshed)),
    );
  }
  return spaces.get(mesh) as MeshedProblem;
}

/** Adaptive steps of a spec on one mesh, with what they show of the solution. */
export class Trajectory {
  readonly space: MeshedProblem;
  readonly stepper: VariableStepper;
  readonly stops: RunStop[];
  steps = 0;
  private readonly search: Search;
  private readonly adaptive: AdaptiveSteps;
  private readonly watch: CurvatureWatch | null;
  private nextStop = 0;
  private lastRestart = 0;

  constructor(search: Search, space: MeshedProblem, control: StepControl, order?: number) {
    const { problem, grid } = search.spec;
    this.search = search;
    this.space = space;
    this.stops = stopsOf(search);
    this.stepper = createVariableStepper(space);
    this.stepper.state.set(space.initialState());
    const { stepLimiter, precision } = search.landmarks.time;
    this.adaptive = new AdaptiveSteps(this.stepper, {
      ...control,
      order,
      endTime: problem.endTime,
      makeConsistent: (state, time) =>
        space.imposeDirichlet(state, time + (time > 0 ? precision : Number.EPSILON * precision)),
      limitStep: stepLimiter(),
    });
    this.watch =
      isMeshOpen(grid) && !space.y ? new CurvatureWatch(space.x, space.size, space.species.length) : null;
  }

  get time(): number {
    return this.adaptive.time;
  }

  get isFinished(): boolean {
    return this.nextStop === this.stops.length;
  }

  /** Of each species, so far. */
  get ranges(): number[] {
    const { lows, highs } = this.adaptive.errors;
    return Array.from(highs, (high, species) => high - lows[species]);
  }

  get bending(): Bending | null {
    return this.watch?.bending(this.ranges) ?? null;
  }

  /** Tries one step, and returns whether it was taken. Throws a StepError if none can be, whose cause is costly to find. */
  advance(findsCause = true): boolean {
    const { adaptive } = this;
    const stop = this.stops[this.nextStop];
    const outcome = adaptive.step(stop);
    if (outcome === "failed")
      throw findsCause ? this.failure() : new StepError("No step could be taken.", "newton", this.time, 1);
    if (outcome === "rejected") return false;
    const hasLanded = adaptive.time === stop.time;
    if (++this.steps % STEPS_BETWEEN_LOOKS === 0 || hasLanded) {
      const settled = (adaptive.time - this.lastRestart) / (SETTLING_SHARE * (stop.time - this.lastRestart));
      this.watch?.see(this.stepper.state, Math.min(settled, 1));
    }
    if (hasLanded) this.nextStop++;
    if (hasLanded && stop.isSwitch) this.leapTo(stop.time);
    return true;
  }

  /** Restarts from the present state, as if it were the one at a later time. */
  leapTo(time: number): void {
    while (!this.isFinished && this.stops[this.nextStop].time <= time) this.nextStop++;
    this.adaptive.restart(time);
    this.lastRestart = time;
  }

  private failure(): StepError {
    const { space, time } = this;
    const { state } = this.stepper;
    const step = EXPLAINING_STEP * this.search.spec.problem.endTime;
    const place = `t = ${brief(time)}`;
    const error = (message: string, fault: StepError["fault"]): StepError =>
      new StepError(message, fault, time, 1);
    const plain = new BdfStepper(space, 1, step);
    const passes = (): boolean => {
      plain.load(state);
      return plain.step(time + step) === null;
    };
    const lack = !passes() && missingTableData(passes, ` at ${place}`);
    if (lack) return error(lack, "non-finite");
    const defect = space.defectAt?.(passes() ? plain.state : state, time + step);
    const isRunaway = isRunningAway(space, state, time, step);
    if (defect && !isRunaway) return error(`${defect.cause} at ${place}. ${defect.remedy}.`, defect.kind);
    const sizes = space.species.map((_, species) => maxNorm(speciesBlock(space, state, species)));
    const largest = Math.max(...sizes);
    if (isRunaway || largest > 1e150) {
      const reached = `|${space.species[sizes.indexOf(largest)]}| has reached ${largest.toPrecision(3)}`;
      return error(
        `Blow-up near ${place}: ${reached}, and it or its rate of growth is becoming infinite. End the run before that time.`,
        "blow-up",
      );
    }
    return error(
      `Newton's method failed at ${place}, however short the step, so the solution may have met a jump, a pole or the edge ` +
        "of a formula's domain. Smooth a jump, as in tanh(100*u) for sign(u), and guard a root, as in sqrt(max(u, 0)).",
      "newton",
    );
  }
}
