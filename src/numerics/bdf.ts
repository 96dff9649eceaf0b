/**
 * BDFq in differences d_j = u_(n-j) - u_(n-j-1): sum of weights[j] * d_j = denominator * tau * u'_n.
 * Whole numbers, so that f32 holds them exactly.
 */
export interface BdfFormula {
  weights: readonly number[];
  denominator: number;
}

const FORMULAS: readonly BdfFormula[] = [
  { weights: [1], denominator: 1 },
  { weights: [3, -1], denominator: 2 },
  { weights: [11, -7, 2], denominator: 6 },
  { weights: [25, -23, 13, -3], denominator: 12 },
  { weights: [137, -163, 137, -63, 12], denominator: 60 },
  { weights: [147, -213, 237, -163, 62, -10], denominator: 60 },
];

export function bdfFormula(order: number): BdfFormula {
  return FORMULAS[order - 1];
}

/** Beyond this, BDF is not zero-stable. */
export const HIGHEST_ORDER = FORMULAS.length;
