import { expect, test } from "vitest";
import { theory } from "./index.ts";

const rateOf = (scheme) => theory.summarise({ coarse: "fitted", update: "II", ...scheme }).rate;

// The largest entry of F - G over all modes, from an independent computation. Slow modes add theirs up over
// many windows, so the rate is larger.
test.each([
  [2, 128, 4, 9e-5],
  [4, 128, 6, 4e-7],
  [4, 4096, 8, 2e-9],
  [4, 40, 8, 6e-8],
  [2, 10, 8, 2e-4],
  [4, 20, 6, 5e-4],
  [6, 128, 8, 9e-4],
])(
  "BDF%i in windows of %i steps, with %i poles, has a rate above %f",
  (order, stepsPerWindow, poles, misfit) => {
    const ratio = rateOf({ order, stepsPerWindow, poles }) / misfit;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(50);
  },
);

test("it covers what one iteration left on a driven rod in 256 windows, and two reach the rounding floor", () => {
  const rate = rateOf({ order: 4, stepsPerWindow: 512 });
  expect(rate).toBeGreaterThan(2e-8);
  expect(rate ** 2).toBeLessThan(1e-14);
});

test("it does not depend on the update, unless that keeps one level", () => {
  const [first, ...others] = ["I", "II", "lagged"].map((update) => rateOf({ update, stepsPerWindow: 200 }));
  expect(others).toEqual([first, first]);
  expect(rateOf({ update: "mixed", stepsPerWindow: 200 })).toBeLessThan(1e-3);
});

test("coarse steps and FCF relaxation keep it small", () => {
  expect(rateOf({ stepsPerWindow: 512, coarseSteps: 3 })).toBeLessThan(1e-6);
  expect(rateOf({ stepsPerWindow: 10, relaxation: "FCF" })).toBeLessThan(rateOf({ stepsPerWindow: 10 }));
});

test("the paper's factors do not apply, and no other propagator has poles", () => {
  const scheme = { coarse: "fitted", update: "II", stepsPerWindow: 200 };
  expect(theory.summarise(scheme)).toMatchObject({
    gammaDagger: null,
    gammaLin: null,
    notes: [expect.stringContaining("do not apply")],
  });
  expect(() => theory.summarise({ ...scheme, coarse: "euler", poles: 4 })).toThrow(/^poles: Only the fitted/);
  expect(() => theory.summarise({ ...scheme, poles: 40 })).toThrow(/^poles: .*2 to 12/);
});
