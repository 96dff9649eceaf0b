import fc from "fast-check";
import * as v from "valibot";
import { expect, test } from "vitest";
import { applyPaint, checkPaint, MOST_PAINTED_POINTS, paintSchema } from "./paint.ts";

const INTERVALS = 20;
const nodes = Array.from({ length: INTERVALS + 1 }, (_, i) => i / INTERVALS);

/** The painted unit square, as a function of a node's place. */
function painted(strokes, period = null) {
  const values = new Float64Array(nodes.length ** 2).fill(1);
  applyPaint(values, strokes, { nodes, period }, { nodes, period: null });
  return (x, y) => values[Math.round(y * INTERVALS) * nodes.length + Math.round(x * INTERVALS)];
}

test("a stroke is solid to half its radius and gone at its radius, beside its path and past its ends", () => {
  const path = [0.3, 0.5, 0.7].map((x) => [x, 0.25]);
  const at = painted([{ value: 5, radius: 0.2, points: path }]);
  for (const [distance, expected] of Object.entries({ 0: 5, 0.1: 5, 0.15: 3, 0.2: 1, 0.25: 1 })) {
    expect(at(0.4, 0.25 + Number(distance))).toBeCloseTo(expected, 12);
    expect(at(0.7 + Number(distance), 0.25)).toBeCloseTo(expected, 12);
  }
});

test("a later stroke covers an earlier one", () => {
  const dab = (value, radius) => ({ value, radius, points: [[0.5, 0.5]] });
  const at = painted([dab(2, 0.5), dab(-3, 0.1)]);
  expect([at(0.5, 0.5), at(0.5, 0.7), at(0, 0)]).toEqual([-3, 2, 1]);
});

test("both ends of a periodic direction get the same paint", () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const points = fc.array(fc.tuple(share, share), { minLength: 1, maxLength: 4 });
  const check = (path) => {
    const at = painted([{ value: 0, radius: 0.3, points: path }], 1);
    for (const y of nodes) expect(at(0, y)).toBeCloseTo(at(1, y), 12);
  };
  fc.assert(fc.property(points, check), { seed: 1, numRuns: 50 });
  expect(painted([{ value: 0, radius: 0.3, points: [[0.95, 0.5]] }], 1)(0.05, 0.5)).toBe(0);
});

test.each([
  [{ radius: 0 }, "a positive number"],
  [{ points: [] }, "a list of places"],
  [{ points: [[1]] }, "a number"],
  [{ points: Array(MOST_PAINTED_POINTS + 1).fill([0, 0]) }, "limit is 2,048"],
  [{ value: Number.POSITIVE_INFINITY }, "not finite"],
])("a bad stroke is refused (%#)", (change, message) => {
  const stroke = { value: 1, radius: 1, points: [[0, 0]], ...change };
  expect(() => checkPaint(v.parse(paintSchema, [stroke]), "problem.paint")).toThrow(message);
});
