import type { Scheme, Spectrum } from "./scheme.ts";
import { sharpRate } from "./sharp-rate.ts";

export interface PredictionInput extends Scheme {
  windows: number;
  tolerance: number;
  maxIterations: number;
  spectrum: Spectrum;
  /** The equation also has a reaction or advection, which `spectrum` leaves out. */
  diffusionOnly: boolean;
  /** Across the domain. The slowest mode of `spectrum` may be a constant, so it does not show how weak the diffusion is. */
  elements?: number;
}

/** How a run should converge. Computed for many windows and the worst mode; not a proved bound. */
export interface Prediction {
  /** The factor by which an iteration shrinks the error. Null where it is unbounded. */
  rate: number | null;
  /** To reach the tolerance, or to make every window exact. Null where the tolerance is 0, the error does not shrink, or the diffusion is weak. */
  iterations: number | null;
  /** The prediction is for the diffusion part: the equation's reaction or advection is left out. */
  diffusionOnly: boolean;
  /** Present where the diffusion is too weak to set the pace: `rate` is still its own, and says nothing of the run. */
  weakDiffusion?: true;
}

/** From this rate on, a digit costs more than three iterations. */
const CRAWL = 0.5;
/** What a remedy should reach; backward Euler gives about 0.3 at best. */
const HEALTHY = 0.35;
/** So few windows are all exact before the rate matters. */
const FEW_WINDOWS = 3;
/** A mode that decays by less than this exponent in a window is one that any coarse step follows. */
const SLOW_MODE = 1;
/** A pattern as wide as the domain that decays by less than this exponent in the whole run is left to the other terms. */
const UNDAMPED = 0.01;

export function predict(input: PredictionInput): Prediction {
  const { windows, tolerance, spectrum, diffusionOnly, relaxation } = input;
  const rate = sharpRate(input, spectrum).value;
  const needed = Math.max(1, Math.ceil(Math.log(tolerance) / Math.log(rate)));
  const untilExact = relaxation === "FCF" ? Math.ceil(windows / 2) : windows;
  const weakDiffusion = isDiffusionWeak(input);
  return {
    rate: Number.isFinite(rate) ? rate : null,
    iterations: rate < 1 && tolerance > 0 && !weakDiffusion ? Math.min(untilExact, needed) : null,
    diffusionOnly,
    ...(weakDiffusion && { weakDiffusion }),
  };
}

/** Whether the reaction or the advection alone governs the modes. Their rates change with the solution, so none is predicted. */
function isDiffusionWeak(input: PredictionInput): boolean {
  const { diffusionOnly, spectrum, stepsPerWindow, windows, elements = 1 } = input;
  const fastestDecay = spectrum.largest * stepsPerWindow;
  // A mode's rate goes with the square of its wave number.
  return diffusionOnly && (fastestDecay < SLOW_MODE || (fastestDecay * windows) / elements ** 2 < UNDAMPED);
}

/** What to tell the user before a run that is predicted to crawl or to diverge. */
export function predictionWarnings(
  prediction: Prediction,
  input: PredictionInput,
  firstRemedy = "",
): string[] {
  const { rate, iterations, diffusionOnly } = prediction;
  if ((rate !== null && rate < CRAWL) || input.windows <= FEW_WINDOWS) return [];
  const subject = diffusionOnly ? "For the diffusion part alone, the iteration" : "The iteration";
  if (rate === null || rate >= 1) {
    const growth = rate === null ? "at an unbounded rate" : `by up to ${brief(rate)} times an iteration`;
    return [
      `${subject} is predicted to diverge: its error can grow ${growth}. ${firstRemedy}${stabilisingChange(input)}`,
    ];
  }
  const count = iterations === null ? "" : `, so the tolerance takes about ${iterations} iterations`;
  const limit = (iterations ?? 0) > input.maxIterations ? ` (maxIterations is ${input.maxIterations})` : "";
  return [
    `${subject} is predicted to crawl: each iteration leaves ${brief(rate)} of the error${count}${limit}. ${firstRemedy}${stabilisingChange(input)}`,
  ];
}

/** The nearest setting that is predicted to converge well. */
export function stabilisingChange(input: PredictionInput): string {
  const { update, stepsPerWindow, windows, spectrum } = input;
  const changes: [string, Partial<Scheme>][] = [];
  if (update !== "II") changes.push(['update "II"', { update: "II" }]);
  for (const multiple of [2, 4, 8].filter((multiple) => 2 * multiple <= windows)) {
    const longer = multiple * stepsPerWindow;
    changes.push([`stepsPerWindow ${longer}`, { stepsPerWindow: longer }]);
  }
  if (input.relaxation !== "FCF") changes.push(['relaxation "FCF"', { relaxation: "FCF" }]);
  changes.push(['update "mixed"', { update: "mixed" }]);
  for (const [words, change] of changes) {
    const rate = sharpRate({ ...input, ...change }, spectrum).value;
    if (rate < HEALTHY) return `With ${words} the predicted rate is ${brief(rate)}.`;
  }
  return "Take more steps a window, or a lower order.";
}

function brief(rate: number): number {
  return Number(rate.toPrecision(rate > 0.99 && rate < 1.01 ? 4 : 2));
}
