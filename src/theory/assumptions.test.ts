import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../errors.ts";
import { theory } from "./index.ts";

const summary = (numerator, denominator) =>
  theory.summarise({ coarse: { numerator, denominator }, update: "II", stepsPerWindow: 10 });

test("a named propagator, typed in with any scaling, gives its own factors", () => {
  const named = theory.summarise({ coarse: "lobatto2", update: "II", stepsPerWindow: 10 });
  const typed = summary([-6, 0], [-6, -6, -3, 0]);
  for (const key of ["gammaLin", "gammaDagger", "rate"]) expect(typed[key] / named[key]).toBeCloseTo(1, 6);
  expect(typed.notes).toEqual([]);
});

test.each([
  ["forward Euler", [1, -1], [1], /reaches 1 at s = 2\./],
  ["the trapezoidal rule", [1, -0.5], [1, 0.5], /tends to 1/],
  ["a pole", [1], [1, 1, -0.5], /vanishes at s = 2\.732/],
  ["a double pole", [1], [1, -2, 1], /vanishes at s = 1\./],
  ["a resonance too narrow to sample", [1, -2, 1 + 1e-8], [1, -1, -1 + 1e-9, 1 + 1e-9], /reaches 1/],
  ["growth", [1, 1], [1, 0, 1], /does not damp slow modes/],
  ["no first-order damping", [1], [1, 0, 1], /does not damp slow modes/],
])("%s is unstable, with no finite factor", (_, numerator, denominator, reason) => {
  const result = summary(numerator, denominator);
  expect(result).toMatchObject({ rate: null, gammaLin: null, gammaDagger: null });
  expect(result.notes[0]).toMatch(reason);
});

test("Radau IIA is stable but changes sign, so it has a sharp rate and no bound", () => {
  const result = summary([6, -2], [6, 4, 1]);
  expect(result.notes).toEqual([expect.stringMatching(/not positive at s = 3,/)]);
  expect(result.gammaDagger).toBeNull();
  const R = (s) => (6 - 2 * s) / (6 + 4 * s + s * s);
  const modes = Array.from({ length: 3000 }, (_, i) => (i + 1) / 100);
  const gammas = modes.map((s) => Math.abs(Math.exp(-s) - R(s)) / (1 - Math.abs(R(s))));
  expect(result.gammaLin).toBeCloseTo(Math.max(...gammas), 6);
  expect(result.rate / result.gammaLin).toBeCloseTo(1, 0);
});

test("an inconsistent R is named as such", () => {
  const coarse = { numerator: [1], denominator: [1, 2] };
  expect(theory.assumptions(coarse)).toMatchObject({ stable: true, consistent: false, positive: true });
  expect(theory.assumptions(coarse).findings[0]).toContain("R′(0) = -2");
});

test("an R that stays large at infinity has no peak", () => {
  const { notes, gammaLin } = summary([1, 0, 1], [1, 1, 2]);
  expect(notes[0]).toContain("s → ∞");
  expect(gammaLin).toBeCloseTo(1, 6);
});

test("any R is either unstable or has finite factors", () => {
  const tail = fc.array(fc.oneof(fc.integer({ min: -2, max: 9 }), fc.constantFrom(1e-30, 1e30, 0.1)), {
    maxLength: 5,
  });
  const check = (top, bottom) => {
    const coarse = { numerator: [1, ...top], denominator: [1, ...bottom] };
    const { rate, gammaLin, notes } = summary(coarse.numerator, coarse.denominator);
    if (theory.assumptions(coarse).stable) expect(rate + gammaLin).toBeLessThan(Infinity);
    else expect(notes[0]).toMatch(/stable/);
    expect(notes.join()).not.toMatch(/lagged|NaN/);
  };
  fc.assert(fc.property(tail, tail, check), { seed: 4, numRuns: 300 });
});

test.each([
  [{ coarse: "rk4" }, "coarse", /euler, lobatto2/],
  [{ update: 2 }, "update", /I, II, mixed, lagged/],
  [{ order: 7 }, "order", /1 to 6/],
  [{ order: 4, stepsPerWindow: 3 }, "stepsPerWindow", /from 4/],
  [{ stepsPerWindow: 2.5 }, "stepsPerWindow", /whole/],
  [{ stepsPerWindow: undefined }, "stepsPerWindow", /whole/],
  [{ coarse: { numerator: [1] } }, "coarse.denominator", /coefficients/],
  [{ coarse: { numerator: [1], denominator: [0, 1] } }, "coarse.denominator", /constant term/],
  [{ coarse: { numerator: [1, Number.NaN], denominator: [1] } }, "coarse.numerator", /s\^1/],
])("%o is refused by name", (change, field, fix) => {
  const call = () => theory.summarise({ coarse: "euler", update: "I", stepsPerWindow: 10, ...change });
  expect(call).toThrow(InputError);
  expect(call).toThrow(new RegExp(`^${field}: .*${fix.source}`));
});

test("names are read in any letter case", () => {
  const result = theory.summarise({ coarse: "Euler", update: "ii", stepsPerWindow: 10 });
  expect(result).toMatchObject({ coarse: "euler", update: "II", order: 2 });
});
