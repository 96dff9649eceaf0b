import { type Gpu, hasTimestamps } from "../../devices/gpu/device.ts";
import { createCpuSweeper } from "../../kernels/cpu/sweeper.ts";
import type { FineShape } from "../../kernels/gpu/line/description.ts";
import type { ScalarPlan } from "../../kernels/scalar-plan.ts";
import { Starter } from "../../parareal/starter.ts";
import { LIMITS } from "../../problem/limits.ts";
import { parseSpec } from "../../problem/spec.ts";
import { planScalarRun } from "../../run/plan.ts";
import { distance, norm } from "../../space/norms.ts";
import { BdfStepper } from "../../stepping/bdf-stepper.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import { finish } from "../../work.ts";
import type { Yielder } from "../../yielder.ts";
import { fitSize, summarise, takeTurns } from "../costs/stopwatch.ts";
import { openBaseline } from "./baselines/sweeper.ts";
import { accuracyOf, type Throughput } from "./report.ts";
import { openTimedKernel } from "./timed-sweeper.ts";

const TIME_STEP = 2 ** -14;
/** By then the solution has shrunk to a hundredth, and a check of it would soon mean little. */
const MOST_STEPS = 2 ** 13;

export interface Size {
  nodes: number;
  windows: number;
}

export interface Subject extends Pick<Throughput, "subject" | "precision"> {
  /** By default the one that a run would choose. */
  shape?: FineShape;
}

interface Outcome {
  milliseconds: number;
  device: number;
  error: number;
}

/** A sweeper that is ready to be timed. */
export interface Trial {
  run(): Promise<Outcome>;
  describe(outcomes: Outcome[]): Throughput;
  dispose(): void;
}

/** BDF2 on the heat equation with zero ends, which every subject can take. Two steps change it by several percent. */
export function heatPlan({ nodes, windows }: Size, steps: number): ScalarPlan {
  return planScalarRun(
    parseSpec({
      problem: { endTime: TIME_STEP * steps * windows, initial: "sin(pi*x) + sin(9*pi*x)" },
      grid: { elements: nodes - 1, steps: steps * windows },
      parareal: { stepsPerWindow: steps, start: "constant" },
    }),
  );
}

/** The first window's levels at its end, by the plain float64 stepper, which shares no code with a backend. */
export async function stepPlainly(plan: ScalarPlan, yielder: Yielder): Promise<Float64Array> {
  const { space, windows } = plan;
  const levels = plan.history.slice();
  const stepper = new BdfStepper(space, windows.order, windows.stepOf(0));
  finish(new Starter(plan).startInParts(0, levels));
  stepper.load(levels);
  for (let step = windows.startingSteps(0) + 1; step <= windows.length(0); step++) {
    stepper.step(step * windows.stepOf(0));
    if (yielder.due()) await yielder.pause();
  }
  stepper.store(levels);
  return levels;
}

/** A trial with as many steps as fill `sweepTime`. Throws a BackendError if the device cannot run it. */
export async function fitTrial(
  gpu: Gpu | null,
  subject: Subject,
  size: Size,
  sweepTime: number,
  yielder: Yielder,
): Promise<Trial> {
  let isCold = true;
  const time = async (steps: number): Promise<number> => {
    const trial = await openTrial(gpu, subject, heatPlan(size, steps), yielder);
    try {
      // Some drivers compile at the first dispatch.
      if (isCold) await trial.run();
      isCold = false;
      return (await trial.run()).milliseconds;
    } finally {
      trial.dispose();
    }
  };
  // A fused kernel loads its state once a dispatch, and in a few steps that would be most of its time.
  const fewest = subject.subject === "pcr" ? 2 : size.nodes * size.windows > 2 ** 16 ? 8 : 32;
  const steps = await fitSize(fewest, Math.min(MOST_STEPS, LIMITS.steps / size.windows), sweepTime, time);
  return openTrial(gpu, subject, heatPlan(size, steps), yielder);
}

export async function timeTrials(trials: Trial[], rounds: number): Promise<Throughput[]> {
  const outcomes = await takeTurns(
    trials.map(({ run }) => run),
    rounds,
  );
  return trials.map((trial, index) => trial.describe(outcomes[index]));
}

function openSubject(
  gpu: Gpu | null,
  { subject, precision, shape }: Subject,
  plan: ScalarPlan,
  yielder: Yielder,
): Promise<Propagator & { tally?: { device: number } }> {
  if (subject === "cpu" || !gpu) return Promise.resolve(createCpuSweeper(plan));
  if (subject === "pcr" || subject === "scalar-thomas") return openBaseline(gpu, plan, subject);
  return openTimedKernel(gpu, plan, precision, shape ?? subject, yielder);
}

async function openTrial(
  gpu: Gpu | null,
  wanted: Subject,
  plan: ScalarPlan,
  yielder: Yielder,
): Promise<Trial> {
  const { subject, precision } = wanted;
  const { space, history } = plan;
  const { system } = space;
  const { count: windows, stepsPerWindow: steps } = plan.windows;
  const expected = await stepPlainly(plan, yielder);
  const sweeper = await openSubject(gpu, wanted, plan, yielder);
  const levels = new Float64Array(windows * history.length);
  const scratch = new Float64Array(system.nodes);
  // The problem is linear, so one reference serves windows of different sizes, and a mix-up among them shows.
  const scaleWindows = (scale: (at: number, factor: number) => number): void => {
    for (let n = 0, at = 0; n < windows; n++) {
      for (let i = 0; i < history.length; i++, at++) levels[at] = scale(at, 1 + (n % 7) / 8);
    }
  };

  return {
    async run() {
      await yielder.pause();
      scaleWindows((at, factor) => factor * history[at % history.length]);
      const deviceBefore = sweeper.tally?.device ?? 0;
      const started = performance.now();
      const sweep = { first: 0, end: windows, levels, arithmetic: precision, yielder };
      const { failed, transfer } = await sweeper.sweep(sweep);
      const milliseconds = performance.now() - started - transfer;

      scaleWindows((at, factor) => levels[at] / factor);
      let error = failed.length > 0 ? Number.NaN : 0;
      for (let n = 0; n < windows; n++)
        error = Math.max(error, distance(space, levels.subarray(n * history.length), expected, scratch));
      const device = (sweeper.tally?.device ?? 0) - deviceBefore;
      return { milliseconds, device, error: error / norm(space, history) };
    },
    describe: (outcomes) => ({
      subject,
      precision,
      kernel: sweeper.engine.kernel,
      nodes: system.nodes,
      windows,
      steps,
      time: summarise(outcomes.map(({ milliseconds }) => milliseconds)),
      deviceTime:
        gpu && sweeper.tally && hasTimestamps(gpu) ? summarise(outcomes.map(({ device }) => device)) : null,
      ...accuracyOf(
        outcomes.map(({ error }) => error),
        errorLimit(wanted, system.nodes, steps),
      ),
    }),
    dispose: () => sweeper.dispose(),
  };
}

/** In a textbook f32 step the diagonal's rounding, of the size of tau/h^2, goes straight into the mass. */
function errorLimit({ subject, precision }: Subject, nodes: number, steps: number): number {
  if (subject !== "pcr" && subject !== "scalar-thomas") return precision === "single" ? 1e-6 : 1e-11;
  return Math.min(2 ** -21 * (4 + TIME_STEP * nodes ** 2) * steps, 0.02);
}
