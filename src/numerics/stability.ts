/** R(s) = numerator(s) / denominator(s), coefficients from the constant term up. */
export interface RationalFunction {
  numerator: readonly number[];
  denominator: readonly number[];
}

/** Each coarse propagator's stability function: one step multiplies a mode of u' = -lambda u by R(dt lambda). */
export const STABILITY_FUNCTIONS = {
  euler: { numerator: [1], denominator: [1, 1] },
  lobatto2: { numerator: [1], denominator: [1, 1, 1 / 2] },
  lobatto2x2: { numerator: [1], denominator: [1, 1, 1 / 2, 1 / 8, 1 / 64] },
  ocp: { numerator: [1, -0.17922], denominator: [1, 0.82078, 0.42444] },
} as const satisfies Record<string, RationalFunction>;
