import type { Update } from "../../problem/spec.ts";
import { checkAssumptions } from "../../theory/assumptions.ts";
import { type BoundTerms, boundTerms, largestBoundedMode } from "../../theory/bound.ts";
import { coarseFactor } from "../../theory/coarse-factor.ts";
import { rateOfModes } from "../../theory/mode-rate.ts";
import { plainRate } from "../../theory/plain-parareal.ts";
import type { Scheme } from "../../theory/scheme.ts";
import { asBounded, type Summary, summarise } from "../../theory/summary.ts";
import { logarithmicGrid } from "../../theory/supremum.ts";

/** A scheme's convergence functions, at the modes `s`. NaN where one is infinite, or underflows. */
export interface Portrait {
  summary: Summary;
  stable: boolean;
  s: number[];
  coarseFactor: number[];
  /** The rate with an exact fine propagator. */
  plain: number[];
  /** For updates I and II, and the scheme's own. `fitted` is the same for both. */
  updates: { update: Update; rate: number[]; bound: (BoundTerms | null)[] | null }[];
}

const MODES = logarithmicGrid(1e-3, 1e3, 181);

export function portraitOf(scheme: Scheme): Portrait {
  const { coarse, coarseSteps, stepsPerWindow } = scheme;
  const sample = (f: (s: number) => number): number[] =>
    MODES.map((s) => f(s)).map((value) => (Number.isFinite(value) && value !== 0 ? value : Number.NaN));
  const compared: Update[] = coarse === "fitted" ? [] : ["I", "II"];
  const updates = [...new Set([...compared, scheme.update])].map((update) => {
    const rate = rateOfModes({ ...scheme, update });
    const bounded = asBounded({ ...scheme, update });
    const z = MODES.map((s) => s / stepsPerWindow);
    return {
      update,
      rate: sample((s) => rate(s / stepsPerWindow, 0)),
      bound: bounded && z.map((at) => (at <= largestBoundedMode(bounded) ? boundTerms(bounded, at) : null)),
    };
  });
  return {
    summary: summarise(scheme),
    stable: checkAssumptions(coarse).stable,
    s: MODES,
    coarseFactor: sample(coarseFactor(coarse, coarseSteps).value),
    plain: sample(plainRate(coarse, scheme)),
    updates,
  };
}
