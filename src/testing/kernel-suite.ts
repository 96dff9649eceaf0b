import { expect, test } from "vitest";
import { EVERYTHING, expectToAgree, largest, specOf } from "./accuracy.ts";
import { outputGap, solveInOneWindow } from "./output-suite.ts";

const HEAT = { initial: "x < 0.5", endTime: 0.1 };
const FLUXES = {
  initial: "cos(3*x)",
  reaction: "-2*x*u",
  left: { type: "robin", value: 1, coefficient: 2 },
  right: { type: "dirichlet", value: "cos(3) + t" },
};

/** One shader that has every term. */
export function everyTermSuite(kernel) {
  test("reaches 1e-11 with every term at once, at the edges, in the picture and in the output", async () => {
    const events = [];
    const onIteration = (event) => events.push(event);
    const options = {
      backend: "gpu",
      precision: "double",
      kernel,
      picture: { columns: 16, rows: 30 },
      onIteration,
    };
    const spec = {
      ...specOf(EVERYTHING, 50, 83, 16, { order: 3 }),
      output: { times: [0.3], probes: [0.51] },
    };
    const result = await expectToAgree(spec, options);
    expect(outputGap(result, await solveInOneWindow(spec))).toBeLessThan(1e-11);
    expect(result.kernel).toMatch(new RegExp(kernel, "i"));
    const { picture } = events.at(-1);
    expect(picture.x).toHaveLength(14);
    expect(largest(picture.errors)).toBeLessThan(1e-11);
    expect(picture.values.every((value) => value > 0)).toBe(true);
  });
}

/** Each case is another shader. `npm run test:slow` gives every kernel the whole backend suite. */
export function variantSuite(kernel) {
  const double = { backend: "gpu", precision: "double", kernel };

  test.each([
    ["heat, with steps as stiff as the paper's", specOf({ ...HEAT, endTime: 4 }, 100, 43, 10)],
    ["heat on 2 elements, scaled by 1e30", specOf({ ...HEAT, initial: "1e30*(x < 0.5)" }, 2, 40, 10)],
    ["a linear reaction, BDF5, finite differences", specOf(FLUXES, 37, 66, 12, { order: 5 }, "fd")],
  ])("reaches 1e-11 in two-float: %s", (_, spec) => expectToAgree(spec, double));

  test.each([
    ["long steps", specOf({ ...HEAT, endTime: 20 }, 60, 40, 10)],
    [
      "thousands of steps too short to move an f32",
      specOf({ initial: "1 + x*(1 - x)", endTime: 1e-5 }, 60, 3000, 1500),
    ],
  ])("reaches 1e-6 in f32: %s", (_, spec) => expectToAgree(spec, { ...double, precision: "single" }, 1e-6));
}
