import type { Gpu } from "../../devices/gpu/device.ts";
import { KernelChoice, type Trial } from "../../devices/gpu/kernel-choice.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import type { Kernel } from "../../stepping/engine.ts";
import type { Sweep } from "../../stepping/propagator.ts";
import { candidateShapes } from "./candidates.ts";
import type { FineProgram } from "./fine-program.ts";
import { compileKernel, type FineKernel, sweepWith } from "./kernel.ts";
import type { FineShape } from "./kernels/index.ts";
import { FORMULA_UNIT } from "./launch.ts";
import { CutShortError } from "./window-slices.ts";
import { Workspace } from "./workspace.ts";

/** A trial is long enough once the device works this long on it, and this many times the clock's uncertainty. */
const TRIAL = { milliseconds: 20, uncertainties: 4 };
const FIRST_TRIAL_STEPS = 4;
/** Two sound kernels agree far better than this, relative to the largest value, even in f32. */
const LARGEST_DISAGREEMENT = 1e-4;

export type FineChoice = KernelChoice<FineShape, FineKernel>;

/** Runs whose sizes round to the same powers of two share a ranking. */
export function chooseKernel(gpu: Gpu, program: FineProgram, wanted: Kernel): FineChoice {
  const { space, windows } = program.plan;
  const sizes = [space.size, windows.count, FORMULA_UNIT + program.formula.cost];
  const { statePlanes, scratchPlanes, isDirect } = program;
  return new KernelChoice(gpu.adapter, {
    work: [
      program.work,
      ...sizes.map((size) => Math.round(Math.log2(size))),
      statePlanes,
      scratchPlanes,
      isDirect,
    ].join(),
    shapes: candidateShapes(gpu, program, wanted),
    compile: (shape) => compileKernel(gpu, program, shape),
  });
}

/** Races two kernels over the first steps of a sweep, which it copies now and leaves as it is. */
export function trialOn(gpu: Gpu, { first, end, arithmetic, yielder, levels }: Sweep): Trial<FineKernel> {
  const start = levels.slice();
  return async (champion, challenger) => {
    const { plan } = champion.program;
    // The run's own workspace keeps its table in t.
    const workspace = new Workspace(gpu, champion.program);
    const { slices } = workspace;
    const run = async (kernel: FineKernel, steps: number): Promise<TrialRun> => {
      const sweep = { first, end, levels: start.slice(), arithmetic, yielder };
      const before = slices.tally.device;
      const failed = await sweepWith(workspace, kernel, sweep, steps);
      return { milliseconds: slices.tally.device - before, levels: failed.length > 0 ? null : sweep.levels };
    };
    try {
      const mostSteps = plan.windows.stepsPerWindow;
      let steps = Math.min(FIRST_TRIAL_STEPS, mostSteps);
      let expected = await run(champion, steps);
      const isTelling = (): boolean => expected.milliseconds > TRIAL.uncertainties * slices.uncertainty;
      while (steps < mostSteps && (expected.milliseconds < TRIAL.milliseconds || !isTelling())) {
        steps = Math.min(4 * steps, mostSteps);
        expected = await run(champion, steps);
      }
      if (!expected.levels || !isTelling()) return undefined;

      const found = await run(challenger, steps);
      if (!found.levels || !agree(expected.levels, found.levels)) return null;
      // Each runs twice: some drivers compile at the first dispatch, and a GPU takes time to raise its clock.
      const championTime = Math.min(expected.milliseconds, (await run(champion, steps)).milliseconds);
      return Math.min(found.milliseconds, (await run(challenger, steps)).milliseconds) / championTime;
    } catch (error) {
      if (error instanceof CutShortError) return null;
      throw error;
    } finally {
      workspace.dispose();
    }
  };
}

interface TrialRun {
  milliseconds: number;
  /** Null if a window failed. */
  levels: Float64Array | null;
}

function agree(expected: Float64Array, found: Float64Array): boolean {
  const allowed = LARGEST_DISAGREEMENT * maxNorm(expected);
  return found.every((value, i) => Math.abs(value - expected[i]) <= allowed);
}
