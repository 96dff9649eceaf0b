import type { Gpu } from "../../devices/gpu/device.ts";
import { KernelChoice, type KernelShape, type Trial } from "../../devices/gpu/kernel-choice.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import type { Sweep } from "../../stepping/propagator.ts";
import { Driver } from "./driver.ts";
import { mostSteps } from "./groups.ts";
import { type CompiledKernel, CutShortError, compileKernels, type KernelOffer } from "./kernel.ts";

/** A trial is long enough once the device works this long on it, and this many times the clock's uncertainty. */
const TRIAL = { milliseconds: 20, uncertainties: 4 };
const FIRST_TRIAL_STEPS = 4;
/** Two sound kernels agree far better than this, relative to the largest value, even in f32. */
const LARGEST_DISAGREEMENT = 1e-4;

export type FineChoice = KernelChoice<KernelShape, CompiledKernel[]>;

export function chooseKernel({ adapter }: Gpu, { work, shapes, kernelsOf }: KernelOffer): FineChoice {
  return new KernelChoice(adapter, { work, shapes, compile: (shape) => compileKernels(kernelsOf(shape)) });
}

/** Races two kernels over the first steps of a sweep, which it copies now and leaves as it is. */
export function trialOn(
  gpu: Gpu,
  { first, end, arithmetic, yielder, levels }: Sweep,
): Trial<CompiledKernel[]> {
  const start = levels.slice();
  return async (champion, challenger) => {
    // The run's own driver keeps its tables in t.
    const driver = new Driver(gpu);
    const { slices } = driver;
    const run = async (kernels: CompiledKernel[], steps: number): Promise<TrialRun> => {
      const sweep = { first, end, levels: start.slice(), arithmetic, yielder };
      const before = slices.tally.device;
      const failed = await driver.sweep(kernels, sweep, steps);
      return { milliseconds: slices.tally.device - before, levels: failed.length > 0 ? null : sweep.levels };
    };
    try {
      const longest = mostSteps(champion.flatMap(({ plan }) => plan.jobs));
      let steps = Math.min(FIRST_TRIAL_STEPS, longest);
      let expected = await run(champion, steps);
      const isTelling = (): boolean => expected.milliseconds > TRIAL.uncertainties * slices.uncertainty;
      while (steps < longest && (expected.milliseconds < TRIAL.milliseconds || !isTelling())) {
        steps = Math.min(4 * steps, longest);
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
      driver.dispose();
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
