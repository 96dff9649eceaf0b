import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SliceBudget } from "./slice-budget.ts";
import { SliceClock } from "./slice-clock.ts";

/** When the end of so many milliseconds' work is reported. */
const REPORTS = {
  "at once": (work) => work + 1,
  "103 ms late": (work) => work + 103,
  "from a 100 ms timer": (work) => 100 * Math.ceil((work + 1) / 100),
  "a second late": (work) => work + 1000,
};

const TIMESTAMPS = {
  none: () => null,
  true: (work) => work,
  backwards: (work) => -work,
  "far ahead": (work) => work + 1e9,
};

/** The work in each of `count` slices, on a device where a unit costs `cost`. */
async function simulate(
  budget,
  { report, stamp = TIMESTAMPS.none, cost, items = 256, count = 12, slices = 1 },
) {
  const clock = new SliceClock();
  const lengths = [];
  for (let slice = 0; slice < count; slice++) {
    const units = slices * budget.units(items);
    lengths.push(units * cost);
    const time = await clock.measure(
      { wait: report(units * cost), stamped: stamp(units * cost), slices },
      async () => report(0),
    );
    budget.learn(time, units, items, slices);
  }
  return lengths;
}

describe.each(Object.keys(TIMESTAMPS))("with timestamps: %s", (timestamps) => {
  test.each(Object.keys(REPORTS))("slices fill and stay safe when their end is reported %s", (reported) =>
    fc.assert(
      fc.asyncProperty(fc.double({ min: -4, max: 1.3, noNaN: true }), async (exponent) => {
        const device = { report: REPORTS[reported], stamp: TIMESTAMPS[timestamps], cost: 10 ** exponent };
        const lengths = await simulate(new SliceBudget(0.1), { ...device, count: 30 });
        expect(lengths.at(-1)).toBeGreaterThan(75);
        expect(Math.max(...lengths)).toBeLessThan(reported === "at once" ? 110 : 820);
      }),
      { seed: 1, numRuns: 30 },
    ),
  );
});

test("timestamps in the wrong unit cannot make a slice long enough to lose the device", async () => {
  const device = { report: REPORTS["at once"], stamp: (work) => work / 83, cost: 0.01 };
  expect(Math.max(...(await simulate(new SliceBudget(0.1), device)))).toBeLessThan(750);
});

test("slices that are submitted together teach the length of one", async () => {
  const budget = new SliceBudget(0.1);
  await simulate(budget, { report: REPORTS["at once"], cost: 0.01, slices: 40 });
  expect(budget.units(256) * 0.01).toBeCloseTo(100, 0);
});

test("a budget learnt on prompt reports survives late ones", async () => {
  const budget = new SliceBudget(0.1);
  await simulate(budget, { report: REPORTS["at once"], cost: 0.01 });
  const lengths = await simulate(budget, { report: REPORTS["103 ms late"], cost: 0.01 });
  expect(Math.min(...lengths)).toBeGreaterThan(90);
});

test("a short last slice does not shrink the next, and more items do", async () => {
  const budget = new SliceBudget(0.1);
  await simulate(budget, { report: REPORTS["at once"], cost: 0.01, items: 16 });
  const units = budget.units(16);
  budget.learn({ work: 3, wait: 3, latency: 0 }, 1, 1);
  expect(budget.units(16)).toBe(units);
  expect(budget.units(160)).toBe(Math.floor(units / 10));
});
