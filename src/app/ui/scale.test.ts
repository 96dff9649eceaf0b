import fc from "fast-check";
import { expect, test } from "vitest";
import { formatNumber, splitExponents } from "./format.ts";
import { createScale } from "./scale.ts";

const labels = (axis, data, most) =>
  createScale(axis, [data], false)
    .ticks(most)
    .map(({ label }) => label);

test("ticks fall on round values", () => {
  expect(labels({}, [-0.3, 0.35], 7)).toEqual(["−0.3", "−0.2", "−0.1", "0", "0.1", "0.2", "0.3"]);
  expect(labels({ integer: true }, [0, 2], 10)).toEqual(["0", "1", "2"]);
  expect(labels({}, [288.001, 288.003], 2)).toEqual(["288.001", "288.002", "288.003"]);
  expect(labels({ log: true }, [1e-12, 1], 3)).toEqual(["10⁻¹²", "10⁻⁸", "10⁻⁴", "1"]);
});

test("zero lies on a log axis's lower end, a decade or more below the other values", () => {
  const { position, value } = createScale({ log: true }, [[1, 1e-6, 0]], true);
  expect(position(0)).toBe(0);
  expect(value(0)).toBeLessThanOrEqual(1e-7);
  expect(position(-1)).toBeNaN();
});

test("any data gets a place on the axis, and a few ticks", () => {
  const values = fc.array(
    fc.oneof(fc.double(), fc.constantFrom(0, 1, 1 + 2 ** -52, 5e-324, Number.MAX_VALUE)),
    { maxLength: 4 },
  );
  const check = (data, log, integer, margin) => {
    const scale = createScale({ log, integer }, [data], margin);
    const ticks = scale.ticks(6);
    const placed = data.filter((value) => Number.isFinite(value) && !(log && value < 0));
    for (const position of [...placed.map(scale.position), ...ticks.map((tick) => tick.position)]) {
      expect(Math.abs(position - 0.5)).toBeLessThan(0.501);
    }
    expect(ticks.length).toBeLessThan(9);
    expect(ticks.map(({ label }) => label).join()).not.toMatch(/undefined|∞/);
  };
  fc.assert(fc.property(values, fc.boolean(), fc.boolean(), fc.boolean(), check), { seed: 5, numRuns: 5000 });
});

test("numbers are written for reading", () => {
  expect([0, 1250, 0.012345, -3.21e-9, 1e30, 0.9999].map((value) => formatNumber(value))).toEqual([
    "0",
    "1250",
    "0.0123",
    "−3.21×10⁻⁹",
    "10³⁰",
    "1",
  ]);
  expect(splitExponents("3×10⁻¹² s")).toEqual(["3×10", "−12", " s"]);
});
