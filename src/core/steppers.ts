import { InputError, StepError } from "../errors.ts";
import type { Coarse, Fine } from "../parareal/propagators.ts";
import type { StateStore } from "../parareal/store.ts";
import type { Yielder } from "../yielder.ts";
import { firstNonFinite, isList, type PararealOptions } from "./options.ts";

type Name = "fine" | "coarse";

export function edgeTime({ endTime, windows }: PararealOptions, n: number): number {
  return n === windows ? endTime : endTime * (n / windows);
}

/** The caller's two steppers, as the iteration's F and G. */
export function propagatorsOf(
  options: PararealOptions,
  store: StateStore<Float64Array>,
  yielder: Yielder,
): { fine: Fine<Float64Array>; coarse: Coarse<Float64Array> } {
  const { windows } = options;
  const [F, oldG] = [store.allocate(windows), store.allocate(windows)];
  const correction = store.allocate(1).at(0);
  let exactWindows = 0;

  /** Steps window n from `start` into `out`. */
  async function step(name: Name, n: number, start: Float64Array, out: Float64Array): Promise<void> {
    const answer = options[name](start.slice(), edgeTime(options, n), edgeTime(options, n + 1));
    // A list is copied at once, since the stepper's next call may fill the same array again.
    const next = isList(answer)
      ? answer
      : await (name === "coarse" ? yielder.race(Promise.resolve(answer)) : answer);
    checkAnswer(options, name, n, next, n <= exactWindows);
    out.set(next);
  }

  const fine: Fine<Float64Array> = {
    precision: "double",
    isAccurate: true,
    get exactWindows() {
      return exactWindows;
    },
    async sweep(U) {
      const first = exactWindows;
      const calls: Promise<void>[] = [];
      for (let n = first; n < windows && !yielder.signal?.aborted; n++)
        calls.push(step("fine", n, U.at(n), F.at(n)));
      await yielder.race(Promise.all(calls));
      exactWindows = Math.min(first + 1, windows);
      return { first, F };
    },
  };
  const coarse: Coarse<Float64Array> = {
    startFrom: (n, start) => step("coarse", n, start, oldG.at(n)),
    guess: (n, _start, out) => out.set(oldG.at(n)),
    async addCorrection(n, start, _move, end) {
      await step("coarse", n, start, correction);
      store.overwrite(oldG.at(n), correction, correction);
      store.combine(1, end, 1, correction, end);
    },
  };
  return { fine, coarse };
}

function checkAnswer(
  options: PararealOptions,
  name: Name,
  n: number,
  next: unknown,
  isStartExact: boolean,
): void {
  const { initial, windows } = options;
  const place = (): string =>
    `in window ${n + 1} of ${windows}, from t = ${edgeTime(options, n)} to ${edgeTime(options, n + 1)}`;
  if (!isList(next) || next.length !== initial.length) {
    const found = isList(next) ? `${next.length} values` : next == null ? "nothing" : "no array";
    throw new InputError(
      name,
      `must return the next state, an array of ${initial.length} numbers, but returned ${found} ${place()}`,
    );
  }
  const entry = firstNonFinite(next);
  if (entry < 0) return;
  const found = typeof next[entry] === "number" ? next[entry] : "something other than a number";
  const remedy = isStartExact
    ? "It started from the solution itself: check the stepper, or end the run before that time"
    : "It started from an iterate, which may be far from the solution: take more windows, or a more stable coarse stepper";
  throw new StepError(
    `The ${name} stepper returned ${found} for entry ${entry} ${place()}. ${remedy}.`,
    "non-finite",
    edgeTime(options, n + 1),
    n + 1,
  );
}
