import fc from "fast-check";
import { expect, test } from "vitest";
import { rootRadius } from "../numerics/polynomial.ts";
import rates from "../testing/reference/rates.json";
import refinedRates from "../testing/reference/refined-rates.json";
import { theory } from "./index.ts";

test.each(rates)("$coarse, update $update, BDF$order, J = $stepsPerWindow has rate $rate", (entry) => {
  expect(Math.abs(theory.summarise(entry).rate / entry.rate - 1)).toBeLessThan(0.01);
});

test.each(refinedRates)(
  "$coarse in $coarseSteps steps with $relaxation, update $update, BDF$order has rate $rate",
  (entry) => expect(Math.abs(theory.summarise(entry).rate / entry.rate - 1)).toBeLessThan(0.005),
);

test("two steps of lobatto2 are lobatto2x2, in the bound too", () => {
  const scheme = { update: "II", stepsPerWindow: 20 };
  const halved = theory.summarise({ ...scheme, coarse: "lobatto2", coarseSteps: 2 });
  const named = theory.summarise({ ...scheme, coarse: "lobatto2x2" });
  for (const key of ["rate", "gammaDagger", "gammaLin"]) expect(halved[key] / named[key]).toBeCloseTo(1, 4);
});

test("with exact fine steps, FCF relaxation and backward Euler have the known rate of 0.1115", () => {
  const summary = theory.summarise({
    coarse: "euler",
    update: "mixed",
    stepsPerWindow: 4096,
    relaxation: "FCF",
  });
  expect([summary.gammaLin, summary.rate]).toEqual([expect.closeTo(0.1115, 4), expect.closeTo(0.1115, 4)]);
});

test("any number of coarse steps, with either relaxation, gives finite factors", () => {
  const schemes = fc.record({
    coarse: fc.constantFrom("euler", "lobatto2", "ocp"),
    update: fc.constantFrom("I", "II", "mixed"),
    order: fc.integer({ min: 1, max: 6 }),
    stepsPerWindow: fc.integer({ min: 6, max: 5000 }),
    coarseSteps: fc.constantFrom(2, 3, 16, 101, 4096),
    relaxation: fc.constantFrom("F", "FCF"),
  });
  const check = (scheme) => {
    const { rate, gammaLin, gammaDagger } = theory.summarise(scheme);
    expect(rate).toBeGreaterThan(0);
    expect(gammaLin).toBeLessThan(0.3);
    expect(rate ** 2).toBeLessThanOrEqual((gammaDagger ?? 100) * (1 + 1e-3));
  };
  const examples = [[{ coarse: "lobatto2", update: "II", order: 2, stepsPerWindow: 500, coarseSteps: 4096 }]];
  fc.assert(fc.property(schemes, check), { seed: 12, numRuns: 80, examples });
});

test.each([2, 3, 4, 5, 6])("lagged is unbounded with BDF%i, since the rate grows like 1/(J z)", (order) => {
  const scheme = { coarse: "lobatto2", update: "lagged", order, stepsPerWindow: 40 };
  expect(theory.summarise(scheme)).toMatchObject({ rate: null, worstMode: null });
  expect(theory.modeRate(scheme, 1e-3 / 40) / 1e3).toBeCloseTo(1, 1);
});

test.each(["I", "II", "mixed", "lagged"])("with BDF1, update %s is plain parareal", (update) => {
  const expected = Math.abs(1.3 ** -10 - 1 / 4) / (1 - 1 / 4);
  const scheme = { coarse: "euler", update, order: 1, stepsPerWindow: 10 };
  expect(theory.modeRate(scheme, 0.3)).toBeCloseTo(expected, 12);
  expect(theory.summarise(scheme).rate).toBeLessThan(0.3);
});

test("mixed takes a Lobatto IIIC step and then BDF2 steps", () => {
  const z = 0.4;
  let [older, newer] = [1, 2 / (z * z + 2 * z + 2)];
  for (let step = 1; step < 5; step++) [older, newer] = [newer, (4 * newer - older) / (3 + 2 * z)];
  const rate = theory.modeRate({ coarse: "euler", update: "mixed", stepsPerWindow: 5 }, z);
  expect(rate).toBeCloseTo(Math.abs(newer - 1 / 3) / (2 / 3), 12);
});

test("very long windows give gamma_lin at every order, without rounding noise", () => {
  for (const order of [2, 3, 4, 5, 6]) {
    for (const update of ["I", "II", "mixed"]) {
      const { rate, gammaLin } = theory.summarise({ coarse: "ocp", update, order, stepsPerWindow: 2 ** 24 });
      expect(rate / gammaLin).toBeCloseTo(1, 3);
    }
  }
});

test("update I's slow modes have the rate 1/sqrt(2J) or so, whatever the coarse propagator", () => {
  const { rate } = theory.summarise({ coarse: "exact", update: "I", order: 6, stepsPerWindow: 2 ** 20 });
  expect(rate * Math.sqrt(2 ** 21)).toBeCloseTo(1, 2);
});

test("the root radius is that of the roots from which a polynomial was built", () => {
  const part = fc.integer({ min: -100, max: 100 });
  const distinctRoots = fc.uniqueArray(fc.tuple(part, part), {
    minLength: 1,
    maxLength: 6,
    selector: String,
  });
  const check = (roots) => {
    let [real, imaginary] = [[1], [0]];
    for (const [a, b] of roots) {
      [real, imaginary] = [
        [...real, 0].map((value, k) => value - (k ? a * real[k - 1] - b * imaginary[k - 1] : 0)),
        [...imaginary, 0].map((value, k) => value - (k ? a * imaginary[k - 1] + b * real[k - 1] : 0)),
      ];
    }
    const expected = Math.max(...roots.map(([a, b]) => Math.hypot(a, b)));
    const radius = rootRadius(real.slice(1), imaginary.slice(1), 1e-6);
    expect(Math.abs(radius - expected)).toBeLessThanOrEqual(1e-4 * expected);
  };
  fc.assert(fc.property(distinctRoots, check), { seed: 4, numRuns: 300 });
});
