import { checkAssumptions } from "./assumptions.ts";
import { type BoundedScheme, gammaDagger } from "./bound.ts";
import { gammaLin } from "./plain-parareal.ts";
import type { Scheme } from "./scheme.ts";
import { sharpRate } from "./sharp-rate.ts";

/** A scheme's convergence factors, over all eigenvalues. */
export interface Summary extends Scheme {
  version: 1;
  /** The rate of parareal with an exact fine propagator. Null where R is unstable, and for `fitted`. */
  gammaLin: number | null;
  /** The paper's bound on the factor over two iterations. Null where its theory does not apply. */
  gammaDagger: number | null;
  /** The sharp rate of one iteration. Null where it is unbounded. */
  rate: number | null;
  /** The s = J tau lambda of the mode that has this rate. */
  worstMode: number | null;
  /** A sentence for each null, and for each assumption that R breaks. */
  notes: string[];
}

const FITTED_NOTE =
  "The fitted propagator imitates the window of BDF steps itself, whatever the update, so the paper's factors " +
  "do not apply. Its rate is an estimate from above, which holds from the first iteration.";

/** The scheme as the paper's bound takes it, or null where the bound does not apply. */
export function asBounded(scheme: Scheme): BoundedScheme | null {
  const { coarse, coarseSteps, update, order, stepsPerWindow, relaxation } = scheme;
  if (order !== 2 || coarse === "fitted" || relaxation === "FCF" || (update !== "I" && update !== "II"))
    return null;
  const { stable, consistent, positive } = checkAssumptions(coarse);
  return stable && consistent && positive ? { coarse, coarseSteps, update, stepsPerWindow } : null;
}

export function summarise(scheme: Scheme): Summary {
  const { coarse, update, order, stepsPerWindow, relaxation } = scheme;
  const { stable, findings } = checkAssumptions(coarse);
  const bounded = asBounded(scheme);
  const peak = stable ? sharpRate(scheme) : null;
  const finite = peak !== null && Number.isFinite(peak.value);
  const notes = coarse === "fitted" ? [FITTED_NOTE] : [...findings];
  if (coarse !== "fitted") {
    if (stable && !finite)
      notes.push("The lagged update amplifies slow modes without bound, whatever the coarse propagator.");
    if (order !== 2 || update === "mixed" || update === "lagged")
      notes.push("The paper's bound covers only BDF2 with updates I and II.");
    if (relaxation === "FCF") notes.push("The paper's bound does not cover FCF relaxation.");
  }
  return {
    version: 1,
    ...scheme,
    gammaLin: stable && coarse !== "fitted" ? gammaLin(coarse, scheme).value : null,
    gammaDagger: bounded && gammaDagger(bounded).value,
    rate: finite ? peak.value : null,
    worstMode: finite ? peak.at * stepsPerWindow : null,
    notes,
  };
}
