/** A cycle of the alternating-direction iteration. */
export interface AdiCycle {
  /** The largest first. */
  shifts: number[];
  /** The most that is left of any mode's error after the cycle. */
  reduction: number;
}

/** Enough for sixteen digits over any range that float64 can tell from a singular one. */
const MOST_SHIFTS = 160;

/**
 * The fewest shifts p that leave at most `reduction` of an error, where a pass multiplies it by
 * (H - p)(V - p) / ((H + p)(V + p)), and H and V commute and have their eigenvalues from `smallest` to `largest`.
 * They are the optimal ones of Zolotarev's problem, which Wachspress brought to this iteration.
 */
export function adiShifts(
  smallest: number,
  largest: number,
  reduction: number,
  most: number = MOST_SHIFTS,
): AdiCycle {
  for (let count = 1; ; count++) {
    const shifts = Array.from(
      { length: count },
      (_, j) => largest * deltaAmplitude((2 * j + 1) / (2 * count), smallest / largest),
    );
    // The error's ripples are of equal height, and one ends at `smallest`.
    const left = shifts.reduce((product, p) => product * ((p - smallest) / (p + smallest)) ** 2, 1);
    if (left <= reduction || count >= most) return { shifts, reduction: left };
  }
}

/** Jacobi's dn at this share of its quarter period, over which it falls from 1 to `least`. By Landen's descent. */
function deltaAmplitude(share: number, least: number): number {
  const complements: number[] = [];
  for (let k = least; k < 1 - Number.EPSILON && k > 0; k = (2 * Math.sqrt(k)) / (1 + k)) complements.push(k);
  // Where the modulus has vanished, cs = cn / sn is a cotangent and dn is 1.
  let [cs, dn] = [1 / Math.tan((share * Math.PI) / 2), 1];
  for (const k of complements.reverse()) {
    const scaled = (cs * (1 + k)) / 2;
    [cs, dn] = [scaled * dn, (scaled ** 2 + (k * (1 + k)) / 2) / (scaled ** 2 + (1 + k) / 2)];
  }
  return dn;
}
