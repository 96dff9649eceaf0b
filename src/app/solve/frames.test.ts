import { expect, test } from "vitest";
import { extent } from "../ui/scale.ts";
import { colourAxis, steadyRange } from "./frames.ts";

function coloursOf(solution) {
  const grid = Float64Array.from({ length: 101 }, (_, i) => i / 100);
  const values = Float64Array.from([...grid].flatMap((t) => [...grid].map((x) => solution(x, t))));
  const [low, high] = extent([values]);
  return colourAxis({ x: grid, times: grid, values, low, high }, [low, high]);
}

test.each([
  ["an ordinary solution", (x, t) => Math.sin(9 * x - t), undefined],
  ["a pulse on nothing", (x, t) => Math.exp(-900 * (x - t) ** 2), undefined],
  ["a solution that dies away", (x, t) => Math.exp(-12 * t) * Math.sin(Math.PI * x), "log scale"],
  ["a thin peak on a positive ground", (x, t) => 1 + 20 * Math.exp(-900 * (x - t) ** 2), "log scale"],
  ["a layer that dwarfs the rest", (x, t) => (x === 0 ? 99 * Math.sin(50 * t) : x - t), "colours clipped"],
])("the colours suit %s", (_, solution, note) => {
  expect(coloursOf(solution).note).toBe(note);
});

test("a range holds still for iterations of like size, but a wild guess does not flatten the answer", () => {
  expect(
    steadyRange(
      [0, 1],
      [
        [-0.1, 1.2],
        [-2, 2],
      ],
    ),
  ).toEqual([-0.1, 1.2]);
});
