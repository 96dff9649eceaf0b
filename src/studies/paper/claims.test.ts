import { describe, expect, test } from "vitest";
import { presets } from "../../problem/presets.ts";
import { solve } from "../../run/solve.ts";
import { theory } from "../../theory/index.ts";

const runs = new Map();

/** Case (a) with the paper's steps. A fifth of its mesh has every mode that sets a rate. */
function caseA(parareal) {
  const spec = {
    ...presets["paper-a"],
    grid: { elements: 200, steps: 2000 },
    parareal: { guess: "coarse", tolerance: 1e-11, maxIterations: 9, ...parareal },
  };
  const key = JSON.stringify(parareal, Object.keys(parareal).sort());
  if (!runs.has(key)) runs.set(key, solve(spec, { backend: "cpu", threads: 1, reference: true }));
  return runs.get(key);
}

/** The mean factor from iteration `first` on, over pairs of iterations, since update I falls by turns. */
function measuredRate({ iterations }, first = 3) {
  const last = iterations.findLast(({ k, error }) => (k - first) % 2 === 0 && error > 1e-13);
  expect(last.k).toBeGreaterThan(first);
  return (last.error / iterations[first].error) ** (1 / (last.k - first));
}

async function ratesOfBoth(coarse) {
  const rate = async (update) => measuredRate(await caseA({ coarse, update, stepsPerWindow: 10 }));
  return [await rate("I"), await rate("II")];
}

describe.each(["euler", "lobatto2", "lobatto2x2"])("with %s", (coarse) => {
  test.each([
    ["I", 10],
    ["II", 10],
    ["I", 40],
    ["II", 40],
  ])(
    "update %s at J = %i stays under the bound, and near its own prediction",
    async (update, stepsPerWindow) => {
      const scheme = { coarse, update, stepsPerWindow };
      const result = await caseA(scheme);
      const rate = measuredRate(result);
      expect(rate).toBeLessThanOrEqual(Math.sqrt(theory.summarise(scheme).gammaDagger));
      expect(rate).toBeLessThanOrEqual(result.prediction.rate);
      expect(rate).toBeGreaterThan(result.prediction.rate / 2);
      expect(result.warnings).toEqual([]);
    },
  );
});

test.each(["lobatto2", "lobatto2x2"])("update II beats update I with %s at J = 10", async (coarse) => {
  const [first, second] = await ratesOfBoth(coarse);
  expect(second).toBeLessThan(first / 3);
});

test.each([
  { coarse: "euler", coarseSteps: 3, stepsPerWindow: 20 },
  { coarse: "euler", coarseSteps: 2, stepsPerWindow: 20, order: 3, relaxation: "FCF" },
  { coarse: "euler", stepsPerWindow: 20, update: "mixed", relaxation: "FCF" },
])("%o converges near its prediction", async (scheme) => {
  const result = await caseA(scheme);
  expect(measuredRate(result, 2)).toBeLessThanOrEqual(result.prediction.rate);
  expect(measuredRate(result, 2)).toBeGreaterThan(0.7 * result.prediction.rate);
});

test("the updates are alike with euler", async () => {
  const [first, second] = await ratesOfBoth("euler");
  expect(second / first).toBeGreaterThan(0.9);
  expect(second / first).toBeLessThan(1.1);
});

test("lagged diverges at the predicted rate, after a warning", async () => {
  const result = await caseA({ update: "lagged", stepsPerWindow: 10 });
  expect(result.status).toBe("diverged");
  expect(result.warnings[0]).toContain("predicted to diverge");
  // That run is stopped before its growth has settled.
  const continued = await caseA({ update: "lagged", stepsPerWindow: 10, tolerance: 0, maxIterations: 16 });
  expect(measuredRate(continued, 12) / result.prediction.rate).toBeCloseTo(1, 1);
});

test("BDF6 with J = 10 crawls at the predicted rate, after a warning", async () => {
  const result = await caseA({ order: 6, stepsPerWindow: 10, maxIterations: 20 });
  expect(result.status).toBe("max-iterations");
  expect(result.warnings[0]).toContain("predicted to crawl");
  expect(result.prediction.rate).toBeCloseTo(0.55, 2);
  expect(measuredRate(result, 6)).toBeCloseTo(0.55, 1);
});
