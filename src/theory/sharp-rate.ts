import { rateOfModes } from "./mode-rate.ts";
import type { Scheme, Spectrum } from "./scheme.ts";
import { type Peak, supremum } from "./supremum.ts";

/** The range of s = J z that is searched. Outside it the rate has reached its limits. */
const SLOWEST = 1e-4;
const FASTEST = 1e8;
/** About the s at which a coarse step errs most. The rate there rules out most other modes cheaply. */
const HUMP = 3;
/** A peak at a smaller z is the coarse step's own, and BDF's spurious roots have no part in it. */
const SPIKY_MODES = 0.02;

const MODES = { perDecade: 6, width: 0.01, contender: 0.85 };
/** In a window this long the spurious roots have died out, and a named propagator's rate has only broad humps. */
const LONG_WINDOW = 128;
const BROAD_MODES = { perDecade: 3, width: 0.03, contender: 0.7 };
const SPIKES = { perDecade: 60, width: 0.001, contender: 0.85 };

const EVERY_MODE: Spectrum = { smallest: 0, largest: Infinity };

/** A run that is repeated, or whose source or data change, asks the same question again. */
const remembered = new Map<string, Peak>();
const MOST_REMEMBERED = 256;

/** The supremum of `modeRate` over a spectrum, and the z that attains it. Infinity where it is unbounded. */
export function sharpRate(scheme: Scheme, { smallest, largest }: Spectrum = EVERY_MODE): Peak {
  const { coarse, update, order, stepsPerWindow, coarseSteps, relaxation, poles } = scheme;
  // The lagged update never damps the differences between levels, and divides them by 1 - R. FCF's extra sweep does.
  const amplifiesSlowModes = update === "lagged" && order > 1 && relaxation !== "FCF" && coarse !== "fitted";
  if (amplifiesSlowModes && smallest === 0) return { value: Infinity, at: 0 };
  const slowest = amplifiesSlowModes ? 0 : SLOWEST;
  const clamp = (z: number): number =>
    Math.min(Math.max(z, slowest / stepsPerWindow), FASTEST / stepsPerWindow);
  const [low, high] = [clamp(smallest), clamp(largest)];

  const settings = [coarse, update, order, stepsPerWindow, coarseSteps, relaxation, poles];
  const key = JSON.stringify([settings, low, high]);
  const peak = remembered.get(key) ?? search(scheme, low, high);
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  remembered.set(key, peak);
  return peak;
}

function search(scheme: Scheme, low: number, high: number): Peak {
  const rate = rateOfModes(scheme);
  const at = Math.min(Math.max(HUMP / scheme.stepsPerWindow, low), high);
  const hump = { at, value: rate(at, 0) };
  const isBroad = scheme.stepsPerWindow >= LONG_WINDOW && typeof scheme.coarse === "string";
  const peak = higher(hump, supremum(rate, low, high, isBroad ? BROAD_MODES : MODES, hump.value));
  if (scheme.order <= 2 || peak.at < SPIKY_MODES) return peak;
  // Where two of BDF's spurious roots meet in their J-th power, a narrow spike stands on the broad peak.
  const [from, to] = [Math.max(low, peak.at / 2), Math.min(high, peak.at * 2)];
  return higher(peak, supremum(rate, from, to, SPIKES, peak.value));
}

function higher(a: Peak, b: Peak): Peak {
  return b.value > a.value ? b : a;
}
