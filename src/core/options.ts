import { InputError } from "../errors.ts";
import type { Iteration } from "../parareal/events.ts";

/** Carries a state from one time to another. The argument is the stepper's to change or keep, and the result is copied. */
export type Stepper = (
  state: Float64Array<ArrayBuffer>,
  from: number,
  to: number,
) => ArrayLike<number> | PromiseLike<ArrayLike<number>>;

export interface PararealOptions {
  /** The state at t = 0. */
  initial: ArrayLike<number>;
  endTime: number;
  /** How many equal windows divide the time. */
  windows: number;
  /** The accurate stepper. All of a sweep's calls start before any is awaited. */
  fine: Stepper;
  /** The cheap stepper. It is called for one window after another. */
  coarse: Stepper;
  /** Relative to the solution's largest norm; 1e-10 by default. With 0 the run goes on until every window is exact. */
  tolerance?: number;
  /** By default the number of windows, which is always enough. */
  maxIterations?: number;
  /** One fine sweep an iteration (`F`, the default), or two. */
  relaxation?: "F" | "FCF";
  /** Of a state, or of the difference of two; Euclidean by default. */
  norm?: (state: Float64Array) => number;
  signal?: AbortSignal;
  onIteration?: (event: PararealEvent) => void;
}

/** An iteration as it finishes. */
export interface PararealEvent extends Pick<Iteration, "k" | "increment"> {
  /** The leading windows whose ends equal sequential stepping with `fine`. */
  exactWindows: number;
  /** The largest norm of the iterate, to which the tolerance is relative. */
  scale: number;
  /** The iterate at every edge. The arrays belong to the listener. */
  states: Float64Array[];
}

const MOST_WINDOWS = 2 ** 20;
/** Windows times a state's length. The run holds about five times as many. */
const MOST_VALUES = 2 ** 26;

type Rule = [expected: string, holds: (value: unknown) => boolean];

const isFunction = (value: unknown): boolean => typeof value === "function";
const isNumberFrom = (least: number, value: unknown): value is number =>
  Number.isFinite(value) && (value as number) >= least;
const STEPPER: Rule = ["a function (state, from, to) => next state", isFunction];

const REQUIRED = ["initial", "endTime", "windows", "fine", "coarse"];
const RULES: Record<keyof PararealOptions, Rule> = {
  initial: [
    "a Float64Array or an array of finite numbers, with at least one",
    (value) => isList(value) && value.length > 0 && firstNonFinite(value) < 0,
  ],
  endTime: ["a positive number", (value) => isNumberFrom(Number.MIN_VALUE, value)],
  windows: [
    `a whole number from 1 to ${MOST_WINDOWS}`,
    (value) => Number.isInteger(value) && isNumberFrom(1, value) && value <= MOST_WINDOWS,
  ],
  fine: STEPPER,
  coarse: STEPPER,
  tolerance: ["0 or a positive number, such as 1e-10", (value) => isNumberFrom(0, value)],
  maxIterations: ["a whole number from 0 up", (value) => Number.isInteger(value) && isNumberFrom(0, value)],
  relaxation: ['"F" or "FCF"', (value) => value === "F" || value === "FCF"],
  norm: ["a function (state) => number", isFunction],
  signal: ["an AbortSignal", (value) => "aborted" in Object(value)],
  onIteration: ["a function", isFunction],
};

export function checkOptions(options: PararealOptions): void {
  if (typeof options !== "object" || options === null)
    throw new InputError("options", `must be an object with ${REQUIRED.join(", ")}`);
  const stranger = Object.keys(options).find((name) => !Object.hasOwn(RULES, name));
  if (stranger !== undefined)
    throw new InputError(stranger, `is not an option; the options are ${Object.keys(RULES).join(", ")}`);
  for (const [name, [expected, holds]] of Object.entries(RULES)) {
    const value = options[name as keyof PararealOptions];
    if (value == null ? REQUIRED.includes(name) : !holds(value))
      throw new InputError(name, `${value == null ? "is missing, and " : ""}must be ${expected}`);
  }
  const { windows, initial } = options;
  if (windows * initial.length > MOST_VALUES)
    throw new InputError(
      "windows",
      `${windows} windows of ${initial.length} values pass the limit of 2^26 values; take fewer`,
    );
}

export function isList(value: unknown): value is ArrayLike<number> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** The first entry that is not a finite number, or -1. */
export function firstNonFinite(values: ArrayLike<number>): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}
