import { expect, test } from "vitest";
import { parse } from "../testing/formulas.ts";
import { compileFormula } from "./evaluate.ts";
import { poleFactors } from "./poles.ts";

function flips(text, from, to) {
  const factors = poleFactors(parse(text)).map(compileFormula);
  return factors.some((factor) => Math.sign(factor(from, 1, 0)) * Math.sign(factor(to, 1, 0)) < 0);
}

test.each([
  ["-12.5u/(u + 0.0005)", 1, -1],
  ["u/(u + 1e-18)", 1, -1],
  ["(u + 1e-12)/u", 1, -1],
  ["1/(u + x)^2", 0, -2],
  ["sin(u)/u^2", 1, -1],
  ["u/sin(u)", 3, 4],
  ["u/(u*(u + 2))", -1, -3],
  ["(u - x)/u", 1, -1],
  ["exp(-5/u)", 1, -1],
  ["abs(u - 2)^-0.5", 1, 3],
  ["tan(u)", 1, 2],
  ["x > 0.5 ? 1/u : 0", 1, -1],
])("%s has a pole between %d and %d", (text, from, to) => {
  expect(flips(text, from, to)).toBe(true);
});

test.each([
  ["u/(u + 0.0005)", 1, -0.0004],
  ["1/(1 + u^2)", 1, -1],
  ["x > 2 ? 1/u : 0", 1, -1],
  ["sin(u)/u", 1, -1],
  ["u/abs(u)", 1, -1],
  ["x*u/(1 - exp(-u))", 1, -1],
  ["0.1*(u + 40)/(1 - exp(-(u + 40)/10))", -70, 20],
  ["0.01*(10.3 - u)/(exp(1.03 - 0.1*u) - 1)", 0, 20],
])("%s has none between %d and %d", (text, from, to) => {
  expect(flips(text, from, to)).toBe(false);
});
