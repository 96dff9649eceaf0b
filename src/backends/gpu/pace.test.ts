import { expect, test } from "vitest";
import { Pace } from "./pace.ts";

/** The lengths of successive slices, on a device with this latency and cost a unit. */
function slices(pace, windows, latency, cost) {
  return Array.from({ length: 6 }, () => {
    const budget = pace.budget(windows);
    pace.learn(latency + budget * cost, budget, windows);
    return latency + budget * cost;
  });
}

test.each([0.001, 0.1, 20])("slices settle near 100 ms from below when a unit costs %f ms", (cost) => {
  const lengths = slices(new Pace(0.1), 256, 3, cost);
  expect(Math.max(...lengths)).toBeLessThan(110);
  expect(lengths.at(-1)).toBeGreaterThan(80);
});

test("a short last slice does not shrink the next, and more windows do", () => {
  const pace = new Pace(0.1);
  slices(pace, 16, 3, 0.01);
  const budget = pace.budget(16);
  pace.learn(3, 1, 1);
  expect(pace.budget(16)).toBe(budget);
  expect(pace.budget(160)).toBe(Math.floor(budget / 10));
});

test("slices keep some work in them when every round trip is slow", () => {
  const pace = new Pace(1e-4);
  for (let turn = 0; turn < 10; turn++) slices(pace, 8, 300, 1e-6);
  expect(pace.budget(8)).toBeGreaterThan(1000);
});
