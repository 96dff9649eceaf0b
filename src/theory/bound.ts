import { rootRadius } from "../numerics/polynomial.ts";
import { type Coarse, coarseFactor } from "./coarse-factor.ts";
import { windowChange } from "./fine-window.ts";
import { PLAIN_RANGE } from "./plain-parareal.ts";
import { FINE_SEARCH, type Peak, supremum } from "./supremum.ts";

/** What the bound of Akrivis, Lin and Zhou (Section 3) covers: BDF2, with a coarse factor R in (0, 1). */
export interface BoundedScheme {
  coarse: Coarse;
  update: "I" | "II";
  stepsPerWindow: number;
  coarseSteps?: number;
}

/** The bound for one mode, under the paper's names. */
export interface BoundTerms {
  eta1: number;
  eta2: number;
  eta3: number;
  eta4: number;
  gammaA: number;
  gammaB: number;
  gammaC: number;
  gammaD: number;
  gammaE: number;
  /** gamma(z, J): the bound on the error's factor over two iterations. */
  gamma: number;
}

/** n0: gamma_a is summed up to this term, and its tail bounded. */
const SUMMED_TERMS = 50;

/** With the exact propagator and update II the bound holds exp(z), and past this z says nothing of use. */
const LARGEST_EXACT_Z = 5;

export function boundTerms(
  { coarse, coarseSteps, update, stepsPerWindow }: BoundedScheme,
  z: number,
): BoundTerms {
  const factor = coarseFactor(coarse, coarseSteps);
  const s = stepsPerWindow * z;
  const [size, gap] = [Math.abs(factor.value(s)), factor.gap(s)];
  const gain = update === "II" ? factor.gain(s, z) : 0;

  // The paper's F_1 and F_2 are -b and 1 + a + b after J steps, and d - b and 1 + a + b - c - d a step earlier;
  // R_2 / R_1 is 1 + gain. Written so, no term of size 1 has to cancel as z goes to 0.
  const [[a, b], [c, dLessOne]] = windowChange(2, z, stepsPerWindow);
  const d = dLessOne + 1;
  const eta1 = d + b * gain;
  const eta2 = b * gain + ((d - 1 - a - b) * gain - c) / (1 + gain);
  const eta3 = -b * (1 + gain);
  const eta4 = a + factor.loss(s) - b * gain;

  const coupling = eta2 * eta3;
  let gammaA = 0;
  let power = 1;
  for (let m = 0; m <= SUMMED_TERMS; m++, power *= size) {
    gammaA += power * Math.abs((m + 1) * eta4 ** 2 + coupling);
  }
  gammaA += (power / gap) * (Math.abs(coupling) + eta4 ** 2 * (SUMMED_TERMS + 1 + 1 / gap));

  const reach = Math.abs(eta1) + Math.abs(eta4) / gap;
  const gammaB = (Math.abs(coupling) / gap) * reach ** 2;
  const gammaC = (Math.abs(eta3) / gap) * reach * (Math.abs(coupling) / gap + eta1 ** 2);
  const gammaD = (size * Math.abs(eta2 * eta4)) / gap + Math.abs(eta2 * (eta4 + eta1));
  const gammaE = (size * Math.abs(coupling)) / gap + Math.abs(coupling + eta1 ** 2);

  const cubic = [-(gammaA + gammaE), gammaA * gammaE - gammaB, gammaB * gammaE - gammaC * gammaD];
  const gamma = rootRadius(cubic, [0, 0, 0], 1e-12);
  return { eta1, eta2, eta3, eta4, gammaA, gammaB, gammaC, gammaD, gammaE, gamma };
}

/** The largest z at which the bound is evaluated. */
export function largestBoundedMode({ coarse, coarseSteps = 1, stepsPerWindow }: BoundedScheme): number {
  // Many coarse steps come close to the exact propagator.
  return coarse === "exact" || coarseSteps > 2 ? LARGEST_EXACT_Z : PLAIN_RANGE.high / stepsPerWindow;
}

/** gamma-dagger(J), the supremum of gamma(z, J), and the z that attains it. */
export function gammaDagger(scheme: BoundedScheme): Peak {
  const low = PLAIN_RANGE.low / scheme.stepsPerWindow;
  return supremum((z) => boundTerms(scheme, z).gamma, low, largestBoundedMode(scheme), FINE_SEARCH);
}
