const GAUSS_OFFSET = Math.sqrt(0.15);

/** On [0, 1]. It is exact up to degree 5. */
export const GAUSS_RULE: readonly { point: number; weight: number }[] = [
  { point: 0.5 - GAUSS_OFFSET, weight: 5 / 18 },
  { point: 0.5, weight: 8 / 18 },
  { point: 0.5 + GAUSS_OFFSET, weight: 5 / 18 },
];
