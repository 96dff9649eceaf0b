import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../numerics/polynomial.ts";
import { STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { PRINTED_STEPS_PER_WINDOW, PRINTED_TABLE } from "../studies/paper/printed-table.ts";
import { theory } from "./index.ts";

/** Where an independent computation also departs from the printed table, and what it gives. */
const RECOMPUTED = { "lobatto2x2 II 10": 0.001574, "exact II 10": 7.98e-5 };

const ROWS = Object.keys(PRINTED_TABLE).flatMap((coarse) => ["I", "II"].map((update) => [coarse, update]));

test.each(ROWS)("Table 1 within 1%%: %s, update %s", (coarse, update) => {
  for (const [j, stepsPerWindow] of PRINTED_STEPS_PER_WINDOW.entries()) {
    const expected = RECOMPUTED[`${coarse} ${update} ${stepsPerWindow}`] ?? PRINTED_TABLE[coarse][update][j];
    const { gammaDagger, gammaLin } = theory.summarise({ coarse, update, stepsPerWindow });
    expect(Math.abs(gammaDagger / expected - 1)).toBeLessThan(0.01);
    const limit = PRINTED_TABLE[coarse].gammaLinSquared;
    expect(Math.abs(gammaLin ** 2 - limit)).toBeLessThanOrEqual(0.01 * limit);
  }
});

test.each(ROWS)("the distance to the limit falls as 1/J: %s, update %s", (coarse, update) => {
  const [near, far] = [1000, 10_000].map((stepsPerWindow) => {
    const { gammaDagger, gammaLin } = theory.summarise({ coarse, update, stepsPerWindow });
    return Math.abs(gammaDagger - gammaLin ** 2);
  });
  const power = Math.log10(near / far);
  // With the exact propagator, update II has no term in 1/J at all.
  expect(power).toBeCloseTo(coarse === "exact" && update === "II" ? 3 : 1, 1);
});

test("the supremum is refined: no point of a dense grid lies above it, and the best is close", () => {
  const scheme = { coarse: "lobatto2", update: "II", stepsPerWindow: 40 };
  const { gammaDagger } = theory.summarise(scheme);
  const best = Math.max(
    ...Array.from({ length: 400 }, (_, i) => theory.bound(scheme, 0.055 + i * 1e-5).gamma),
  );
  expect(best).toBeLessThanOrEqual(gammaDagger * (1 + 1e-10));
  expect(best).toBeGreaterThan(gammaDagger * (1 - 1e-7));
});

test("gamma has its sign, and backward Euler's known maximum", () => {
  expect(theory.gamma("euler", 1)).toBeCloseTo(2 / Math.E - 1, 14);
  // (1 - (1 + s) exp(-s)) / s peaks where exp(s) = 1 + s + s^2.
  expect(theory.summarise({ coarse: "euler", update: "I", stepsPerWindow: 2 }).gammaLin).toBeCloseTo(
    0.2984256075,
    9,
  );
});

/** Section 3 taken literally, with the weights from BDF2's recurrence. */
function literalTerms({ coarse, update, stepsPerWindow: J }, z) {
  const weights = (older, newer) => {
    for (let step = 0; step < J; step++) [older, newer] = [newer, (4 * newer - older) / (3 + 2 * z)];
    return [older, newer];
  };
  const [[F1before, F1], [F2before, F2]] = [weights(1, 0), weights(0, 1)];
  const { numerator, denominator } = STABILITY_FUNCTIONS[coarse];
  const R = (s) => evaluate(numerator, s) / evaluate(denominator, s);
  const G = R(J * z);
  const ratio = update === "I" ? 1 : R((J - 1) * z) / G;
  const eta1 = F1before - F1 * ratio;
  const eta2 = F1before + F2before / ratio - F1 * ratio - F2;
  const eta3 = F1 * ratio;
  const eta4 = F1 * ratio + F2 - G;
  const [e1, e2, e3, e4] = [eta1, eta2, eta3, eta4].map(Math.abs);
  let gammaA = 0;
  for (let m = 0; m < 500; m++) gammaA += G ** m * Math.abs((m + 1) * eta4 ** 2 + eta2 * eta3);
  return {
    eta1,
    eta2,
    eta3,
    eta4,
    gammaA,
    gammaB: ((e2 * e3) / (1 - G)) * (e1 + e4 / (1 - G)) ** 2,
    gammaC:
      (e2 * e3 ** 2 * e4) / (1 - G) ** 3 +
      (e1 * e2 * e3 ** 2 + e1 ** 2 * e3 * e4) / (1 - G) ** 2 +
      (e1 ** 3 * e3) / (1 - G),
    gammaD: (G * e2 * e4) / (1 - G) + e2 * Math.abs(eta4 + eta1),
    gammaE: (G * e2 * e3) / (1 - G) + Math.abs(eta2 * eta3 + eta1 ** 2),
  };
}

const schemes = fc.record({
  coarse: fc.constantFrom("euler", "lobatto2", "lobatto2x2"),
  update: fc.constantFrom("I", "II"),
  stepsPerWindow: fc.integer({ min: 2, max: 200 }),
});

test("every term agrees with the paper's formulas, at z = 1/2 too, and gamma solves the cubic", () => {
  const check = (scheme, s) => {
    const z = s / scheme.stepsPerWindow;
    const terms = theory.bound(scheme, z);
    for (const [name, value] of Object.entries(literalTerms(scheme, z))) {
      expect(Math.abs(terms[name] - value), name).toBeLessThan(1e-13 + 1e-8 * Math.abs(value));
    }
    const { gamma: x, gammaA: a, gammaB: b, gammaC: c, gammaD: d, gammaE: e } = terms;
    expect(Math.abs((x ** 3 - (a + e) * x ** 2 + (a * e - b) * x + b * e - c * d) / x ** 3)).toBeLessThan(
      1e-8,
    );
  };
  const examples = [[{ coarse: "euler", update: "II", stepsPerWindow: 10 }, 5]];
  fc.assert(fc.property(schemes, fc.double({ min: 0.6, max: 20, noNaN: true }), check), {
    seed: 4,
    examples,
  });
});

test("the bound is never below the sharp rate", () => {
  const check = (scheme) => {
    const { rate, gammaDagger } = theory.summarise(scheme);
    expect(rate ** 2).toBeLessThanOrEqual(gammaDagger * (1 + 1e-4));
  };
  fc.assert(fc.property(schemes, check), { seed: 4, numRuns: 40 });
});

test.each([{ order: 4 }, { coarse: "ocp" }, { update: "mixed" }, { update: "lagged" }])(
  "the bound does not apply with %o, and a note says so",
  (change) => {
    const scheme = { coarse: "euler", update: "II", stepsPerWindow: 10, ...change };
    expect(theory.bound(scheme, 0.1)).toBeNull();
    expect(theory.summarise(scheme).gammaDagger).toBeNull();
    expect(theory.summarise(scheme).notes.join()).toContain("bound");
  },
);
