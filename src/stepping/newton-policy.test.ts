import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { NUMBERS } from "../numerics/algebra.ts";
import { isSettled, MOST_NEWTON_PASSES, RESOLUTIONS } from "./newton-policy.ts";

/** The pass, from 0, at which a step settles when its corrections are `correctionAt`; -1 if it never does. */
function settlingPass(resolution, correctionAt, given = {}) {
  return Array.from({ length: MOST_NEWTON_PASSES }).findIndex((_, pass) => {
    const correction = correctionAt(pass);
    const previous = pass > 0 ? correctionAt(pass - 1) : 0;
    const known = { earlierPasses: pass, correction, previous, overall: correction };
    return isSettled(NUMBERS, { ...known, contraction: 0, firstRate: 1, tolerance: 0, ...given }, resolution);
  });
}

describe.each(Object.entries(RESOLUTIONS))("in %s", (_, resolution) => {
  const { rounding, noise, stalledRate, patience } = resolution;

  test("corrections that shrink geometrically stop with no more left than the tolerance, or at rounding", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 99 }),
      fc.integer({ min: 3, max: 18 }),
      (share, digits) => {
        const [rate, tolerance] = [(stalledRate * share) / 100, 10 ** -digits];
        const correctionAt = (pass) => 1e5 * rounding * rate ** pass;
        const pass = settlingPass(resolution, correctionAt, { tolerance });
        expect(pass).toBeGreaterThan(0);
        const left = correctionAt(pass + 1) / (1 - rate);
        expect(left <= 1.001 * tolerance || correctionAt(pass) <= rounding).toBe(true);
      },
    );
    fc.assert(property, { seed: 20 });
  });

  test("corrections that stall are taken for noise only if they are small", () => {
    expect(settlingPass(resolution, () => noise / 2)).toBe(patience);
    expect(settlingPass(resolution, () => 2 * noise)).toBe(-1);
  });

  test("corrections that grow never settle, however loose the tolerance", () => {
    expect(settlingPass(resolution, (pass) => 1e-3 * 1.1 ** pass, { tolerance: 1 })).toBe(-1);
  });

  test("a species that is only the others' rounding settles, but not at once", () => {
    expect(settlingPass(resolution, () => 1, { overall: rounding })).toBeGreaterThan(2);
  });

  test("a known rate is trusted from the first pass", () => {
    const known = { contraction: 1e-3, tolerance: 1e-5, isRateKnown: true };
    expect(settlingPass(resolution, () => 1e-3, known)).toBe(0);
  });
});
