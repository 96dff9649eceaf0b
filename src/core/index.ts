import { InputError, StepError } from "../errors.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { Clock } from "../parareal/clock.ts";
import type { Iteration, Status } from "../parareal/events.ts";
import { Iterate } from "../parareal/iterate.ts";
import { Monitor } from "../parareal/monitor.ts";
import { parareal as runIteration } from "../parareal/parareal.ts";
import { hostStore } from "../parareal/states.ts";
import { Cancelled, Yielder } from "../yielder.ts";
import { checkOptions, type PararealOptions } from "./options.ts";
import { edgeTime, propagatorsOf } from "./steppers.ts";

export type { PararealEvent, PararealOptions, Stepper } from "./options.ts";
export type { Iteration, Status };
export { InputError, StepError };

export interface PararealResult {
  status: Status;
  /** From the guess on. Their `error` is null, since no sequential run is made. */
  iterations: Iteration[];
  /** The last finished iterate at every edge; the initial state alone if the run was cancelled during the guess. */
  states: Float64Array[];
  /** The time of each of `states`. */
  times: number[];
}

/**
 * Runs parareal on the caller's own steppers. However the iteration ends, the result's `status` says so. It rejects
 * with whatever a stepper throws, with an InputError for a bad option, and with a StepError for a value that is not finite.
 */
export async function parareal(given: PararealOptions): Promise<PararealResult> {
  checkOptions(given);
  const options = { ...given, initial: Float64Array.from(given.initial) };
  const { initial, windows, norm, onIteration } = options;
  const yielder = new Yielder(options.signal);
  const store = hostStore(1, initial.length, (state) => [
    norm ? checkedNorm(norm, state) : euclideanNorm(state),
  ]);
  const U = new Iterate(store, windows, options.relaxation);
  const { fine, coarse } = propagatorsOf(options, store, yielder);

  const iterations: Iteration[] = [];
  let states: Float64Array[] = [initial];
  const copyIterate = (): Float64Array[] => Array.from({ length: windows + 1 }, (_, n) => U.at(n).slice());
  const monitor = new Monitor(U, fine, new Clock(yielder, undefined), {
    tolerance: options.tolerance ?? 1e-10,
    maxIterations: options.maxIterations ?? windows,
    prediction: { rate: null, diffusionOnly: true },
    needsInterior: false,
    async report(k, increment) {
      iterations.push({ k, increment, error: null });
      states = copyIterate();
      onIteration?.({
        k,
        increment,
        exactWindows: fine.exactWindows,
        scale: U.scale.overall,
        states: copyIterate(),
      });
    },
  });

  let status: Status;
  try {
    await yielder.pause();
    U.at(0).set(initial);
    U.accept(0);
    status = await runIteration(U, fine, coarse, monitor);
  } catch (error) {
    if (error instanceof StepError && error.iterations.length === 0) error.iterations = iterations;
    // A stepper that was given the same signal rejects with its reason.
    if (!(error instanceof Cancelled || options.signal?.aborted)) throw error;
    status = "cancelled";
  }
  return { status, iterations, states, times: states.map((_, n) => edgeTime(options, n)) };
}

function checkedNorm(norm: (state: Float64Array) => number, state: Float64Array): number {
  const size = norm(state.slice());
  if (typeof size === "number" && size >= 0) return size;
  throw new InputError(
    "norm",
    `must return 0 or a positive number, but returned ${typeof size === "number" ? size : "no number"}`,
  );
}

/** The values are scaled first, so that their squares neither overflow nor vanish. */
function euclideanNorm(state: Float64Array): number {
  const largest = maxNorm(state);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  let sum = 0;
  for (let i = 0; i < state.length; i++) sum += (state[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}
