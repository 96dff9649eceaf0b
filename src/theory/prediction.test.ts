import { expect, test } from "vitest";
import { predict, predictionWarnings } from "./prediction.ts";

const RUN = {
  coarse: "lobatto2",
  update: "II",
  order: 2,
  stepsPerWindow: 10,
  windows: 200,
  tolerance: 1e-10,
  maxIterations: 50,
  spectrum: { smallest: 0.00987, largest: 12_000 },
  diffusionOnly: false,
};

function outcome(change) {
  const input = { ...RUN, ...change };
  const prediction = predict(input);
  return { ...prediction, warnings: predictionWarnings(prediction, input) };
}

test("a healthy run has its rate, the iterations that implies, and no warning", () => {
  expect(outcome({})).toEqual({
    rate: expect.closeTo(0.06881, 4),
    iterations: 9,
    diffusionOnly: false,
    warnings: [],
  });
  expect(outcome({ windows: 5 }).iterations).toBe(5);
  expect(outcome({ tolerance: 0 }).iterations).toBeNull();
});

test("only the operator's own modes count", () => {
  // One mode so stiff that the fine steps leave nothing of it: the rate is R / (1 - R).
  const rate = outcome({ coarse: "euler", spectrum: { smallest: 100, largest: 100 } }).rate;
  expect(rate).toBeCloseTo(1 / 1000, 6);
  expect(outcome({ update: "I", spectrum: { smallest: 0, largest: 1 } }).rate).toBeCloseTo(0.22429, 3);
  expect(outcome({ update: "I" }).rate).toBeLessThan(0.215);
});

test("a crawl is announced with a remedy that works", () => {
  const [warning] = outcome({ order: 6, maxIterations: 20 }).warnings;
  expect(warning).toMatch(/crawl.*0\.55.*39 iterations \(maxIterations is 20\).*stepsPerWindow 20/);
  expect(outcome({ order: 6, stepsPerWindow: 20 }).warnings).toEqual([]);
});

test("divergence is announced, unless there are too few windows for it to matter", () => {
  expect(outcome({ update: "lagged" }).warnings).toEqual([expect.stringMatching(/diverge.*update "II"/)]);
  const insulated = outcome({ update: "lagged", spectrum: { smallest: 0, largest: 1 }, diffusionOnly: true });
  expect(insulated).toMatchObject({ rate: null, iterations: null, diffusionOnly: true });
  expect(insulated.warnings[0]).toMatch(/diffusion part.*unbounded/);
  expect(outcome({ update: "lagged", windows: 2 }).warnings).toEqual([]);
});

test.each([
  [0, 0],
  [1e-300, 1e-290],
  [1e-300, 1e300],
  [1e290, Infinity],
])("a spectrum from %d to %d gives a number or null", (smallest, largest) => {
  for (const update of ["I", "II", "mixed", "lagged"]) {
    const { rate } = outcome({ update, order: 4, spectrum: { smallest, largest } });
    if (update === "lagged" && smallest < 1) expect(rate ?? Infinity).toBeGreaterThan(1e6);
    else expect(rate).toBeLessThan(0.3);
  }
});

/** The last ratio of errors in the reference runs iteration-fcf and iteration-coarse-steps, from another program. */
test.each([
  [
    { coarse: "euler", relaxation: "FCF", spectrum: { smallest: 0.0493, largest: 246 } },
    2.782243e-8 / 2.646022e-7,
  ],
  [
    { coarseSteps: 3, stepsPerWindow: 40, spectrum: { smallest: 1e-4, largest: 6 } },
    5.410674e-13 / 2.695936e-11,
  ],
])("%o is predicted to converge as it was measured to", (change, measured) => {
  expect(outcome(change).rate / measured).toBeGreaterThan(0.7);
  expect(outcome(change).rate / measured).toBeLessThan(1.1);
});

test("FCF relaxation makes two windows exact in an iteration", () => {
  expect(outcome({ coarse: "euler", relaxation: "FCF", windows: 7 }).iterations).toBe(4);
});
