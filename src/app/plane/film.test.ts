import fc from "fast-check";
import { expect, test } from "vitest";
import { Film, Reel, sectionOf } from "./film.ts";
import { layOutMap } from "./map-layout.ts";
import { layOutStrip, openingOf } from "./strip-layout.ts";

/** Two windows, on a mesh whose last interval in x is short. The second starts too high by `x`. */
const x = Float64Array.of(0, 3, 4);
const y = Float64Array.of(0, 2);
const times = Float64Array.of(0, 1, 4, 4, 6);
const valueAt = (row, atX, atY) => times[row] + atX + 10 * atY + (row >= 3 ? atX : 0);
const values = Float64Array.from(
  [...times.keys()].flatMap((row) => [...y].flatMap((atY) => [...x].map((atX) => valueAt(row, atX, atY)))),
);
const film = new Film({ x, y, times, values, firstRows: Uint32Array.of(0, 3, 5), errors: null, name: "u" });

test("a time falls between the frames of its own window, however they are spaced", () => {
  const at = (time) => {
    const place = film.placeOf(time);
    const frames = film.during(place.window, values);
    return film.valueAt(frames, film.momentOf(place), film.nodeAt(0.7, 1).index);
  };
  expect([0, 0.5, 2.5, 4, 5, 6].map(at)).toEqual([23, 23.5, 25.5, 30, 31, 32]);
  expect([...film.jumpAfter(0)]).toEqual([0, 3, 4, 0, 3, 4]);
  expect(film.largestJumps).toEqual([4]);
  expect([...sectionOf(film.frame, 1).values.subarray(0, 6)]).toEqual([20, 23, 24, 21, 24, 25]);
});

test("a clip has evenly spaced nodes, clamped shades, and a mark where values are missing", () => {
  const clipOf = (frames) => new Reel(film.frame, { range: [0, 5.1] }, () => frames).clipOf(0).texels;
  expect([...clipOf(values.subarray(0, 6))]).toEqual([0, 0, 100, 0, 200, 0, 255, 0, 255, 0, 255, 0]);
  expect([...clipOf(new Float64Array(6).fill(Number.NaN))].join()).toBe(Array(6).fill("0,255").join());
});

test("a seam is as wide as the logarithm of its jump", () => {
  const openings = [0, 1e-9, 1e-6, 1, 5, Number.POSITIVE_INFINITY].map((jump) => openingOf(jump, [1e-8, 1]));
  expect(openings).toEqual([0, 0, expect.closeTo(0.25), 1, 1, 1]);
});

const length = fc.integer({ min: 200, max: 2000 });
const sizes = fc.record({ width: length, height: length });
const aspects = fc.integer({ min: -30, max: 30 }).map((tenths) => 10 ** (tenths / 10));
const isInside = (box, size) =>
  box.left >= 0 && box.top >= 0 && box.left + box.width <= size.width && box.top + box.height <= size.height;
const areApart = (a, b) =>
  a.left + a.width <= b.left ||
  b.left + b.width <= a.left ||
  a.top + a.height <= b.top ||
  b.top + b.height <= a.top;

test("the pieces of a strip, and a field and its bar, lie apart within any figure", () => {
  const openings = fc.array(fc.constantFrom(0, 0.37, 1), { minLength: 1, maxLength: 70, size: "max" });
  const check = (size, aspect, seams) => {
    const { box, bar } = layOutMap(size, aspect, true);
    for (const boxes of [layOutStrip(size, aspect, seams).map((piece) => piece.film), [box, bar]]) {
      expect(boxes.filter((each) => !isInside(each, size))).toEqual([]);
      expect(boxes.filter((a, i) => boxes.slice(0, i).some((b) => !areApart(a, b)))).toEqual([]);
    }
  };
  fc.assert(fc.property(sizes, aspects, openings, check), { seed: 1, numRuns: 200 });
});
