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

test("the reference run with FCF relaxation closes in on its predicted rate from below", () => {
  // iteration-fcf, from another program: tau lambda on its 64 elements, and its errors from k = 1 on.
  const spectrum = { smallest: 0.0493, largest: 246 };
  const errors = [3.038397e-3, 2.565359e-4, 2.51639e-5, 2.553335e-6, 2.646022e-7, 2.782243e-8];
  const { rate } = outcome({ coarse: "euler", relaxation: "FCF", spectrum });
  const shares = errors.slice(1).map((error, k) => error / errors[k] / rate);
  expect(shares).toEqual(shares.toSorted());
  expect(shares.at(-1)).toBeGreaterThan(0.85);
  expect(shares.at(-1)).toBeLessThan(1);
});

test("FCF relaxation makes two windows exact in an iteration", () => {
  expect(outcome({ coarse: "euler", relaxation: "FCF", windows: 7 }).iterations).toBe(4);
});
