import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { expectSecondOrder } from "../../testing/gradient-reaction.ts";

test.each(["fem", "fd"])("a reaction may hold a gradient, with %s", (scheme) =>
  expectSecondOrder({ backend: "cpu" }, scheme),
);

test("on a plane it may not", () => {
  const problem = {
    domain: [
      [0, 1],
      [0, 1],
    ],
    endTime: 1,
    initial: 0,
    reaction: "u_x^2",
  };
  const spec = { problem, grid: { elements: 4, steps: 4 }, parareal: { stepsPerWindow: 2 } };
  expect(() => parseSpec(spec)).toThrow(/problem\.reaction.*u_x/);
});
