import { describe, expect, test } from "vitest";
import { differentiate } from "../../formula/differentiate.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { runFormula } from "../../testing/formula-shader.ts";
import { parse, scatter } from "../../testing/formulas.ts";

// The stated ranges of docs/spec.md. A function with zeros is measured against a size of 1 there.
const RANGES = [
  { formula: "sin(u)", range: [-1000, 1000], absolute: true, include: [500] },
  { formula: "cos(u)", range: [-1000, 1000], absolute: true },
  { formula: "tan(u)", range: [-1.55, 1.55] },
  { formula: "atan(u)", range: [-1e9, 1e9] },
  { formula: "exp(u)", range: [-256, 256], include: [-200] },
  { formula: "sinh(u)", range: [-256, 256] },
  { formula: "cosh(u)", range: [-256, 256] },
  { formula: "sech(u)", range: [-256, 256] },
  { formula: "tanh(u)", range: [-1e9, 1e9], include: [200] },
  { formula: "log(u)", range: [0, 1e30], absolute: true },
  { formula: "log10(u)", range: [0, 1e30], absolute: true },
  { formula: "sqrt(u)", range: [0, 1e30] },
  { formula: "1/u", range: [-1e30, 1e30] },
  { formula: "u^3", range: [-1e9, 1e9], include: [-2] },
  { formula: "u^-2.5", range: [0, 1e9] },
  { formula: "u^p", range: [-1e9, 1e9], parameters: { p: 3 }, include: [-2] },
  { formula: "u^p", range: [0, 1e12], parameters: { p: -1.7 } },
  { formula: "p^u", range: [-64, 64], parameters: { p: 2.3 } },
  { formula: "erf(u)", range: [-1e9, 1e9] },
  { formula: "erfc(u)", range: [-1e9, 6] },
  { formula: "floor(u)", range: [-1e9, 1e9], absolute: true },
];

/** Batches of arguments, on every scale from the whole range down to 1e-30. */
function batches([from, to], include = []) {
  const bounds = [1e30, 1e15, 1e9, 1e3, 256, 128, 50, 10, 4, 2, 1, 0.3, 1e-3, 1e-7, 1e-30];
  const spread = bounds.map((bound) => scatter(500, [Math.max(from, -bound), Math.min(to, bound)]));
  return [...spread, ...include.map((u) => [[u, 0, 0]])];
}

async function worstErrors({ formula, range, absolute = false, include, parameters }, options) {
  const tree = parse(formula, parameters);
  const [value, slope] = [tree, differentiate(tree)].map(compileFormula);
  const worst = { value: 0, slope: 0 };
  for (const batch of batches(range, include)) {
    // One factor holds some 40 orders of magnitude, so the largest and the smallest values go apart.
    const groups = Object.values(
      groupBy(batch, (at) => Math.round(Math.log10(Math.abs(value(...at)) || 1) / 20)),
    );
    for (const points of groups) {
      const valueFactor = 0.7 / (Math.abs(value(...points[0])) || 1);
      const steepest = Math.max(...points.map((at) => Math.abs(slope(...at))), 1e-300);
      const settings = { ...options, parameters, valueFactor, slopeFactor: 1 / steepest };
      for (const [index, sample] of (await runFormula(formula, points, settings)).entries()) {
        const expected = value(...points[index]);
        const size = Math.max(Math.abs(expected), absolute ? 1 : 0);
        const error = sample.invalid ? Number.POSITIVE_INFINITY : Math.abs(sample.value - expected) / size;
        worst.value = Math.max(worst.value, error);
        worst.slope = Math.max(worst.slope, Math.abs(sample.slope - slope(...points[index])) / steepest);
      }
    }
  }
  return worst;
}

function groupBy(items, key) {
  const groups = {};
  for (const item of items) groups[key(item)] = [...(groups[key(item)] ?? []), item];
  return groups;
}

describe("two-float functions", () => {
  test.each(RANGES)("$formula is within 1e-12 on $range", async (row) => {
    const worst = await worstErrors(row, { precision: "double" });
    expect(worst.value).toBeLessThan(1e-12);
    expect(worst.slope).toBeLessThan(1e-4);
  });
});

describe("f32 functions, four lanes at a time", () => {
  // Rounding the argument to f32 already costs this much at the ends of the ranges.
  const rows = RANGES.filter(({ formula }) => formula !== "floor(u)");
  test.each(rows)("$formula is within 1e-4 on $range", async (row) => {
    const worst = await worstErrors(row, { precision: "single", lanes: 4 });
    expect(worst.value).toBeLessThan(1e-4);
  });
});
