import { describe, expect, test } from "vitest";
import { solve } from "../../solve.ts";
import { EVERYTHING, expectToAgree, largest, specOf } from "../../testing/accuracy.ts";
import { availableKernels } from "../../testing/gpu.ts";

const HEAT = { initial: "x < 0.5", endTime: 0.1 };
const FLUXES = {
  initial: "cos(3*x)",
  reaction: "-2*x*u",
  left: { type: "robin", value: 1, coefficient: 2 },
  right: { type: "dirichlet", value: "cos(3) + t" },
};

// Each case is a different shader. `npm run test:slow` gives every kernel the whole backend suite.
describe.each(await availableKernels())("the %s kernel", (kernel) => {
  const double = { backend: "gpu", precision: "double", kernel };

  test.each([
    ["heat, with steps as stiff as the paper's", specOf({ ...HEAT, endTime: 4 }, 100, 43, 10)],
    ["heat on 2 elements, scaled by 1e30", specOf({ ...HEAT, initial: "1e30*(x < 0.5)" }, 2, 40, 10)],
    ["a linear reaction, BDF5, finite differences", specOf(FLUXES, 37, 66, 12, { order: 5 }, "fd")],
  ])("reaches 1e-11 in two-float: %s", (_, spec) => expectToAgree(spec, double));

  test("reaches 1e-11 with every term at once, at the edges and in the picture", async () => {
    const events = [];
    const onIteration = (event) => events.push(event);
    const options = { ...double, picture: { columns: 16, rows: 30 }, onIteration };
    await expectToAgree(specOf(EVERYTHING, 50, 83, 16, { order: 3 }), options);
    const { picture } = events.at(-1);
    expect(picture.x).toHaveLength(14);
    expect(largest(picture.errors)).toBeLessThan(1e-11);
    expect(picture.values.every((value) => value > 0)).toBe(true);
  });

  test.each([
    ["long steps", specOf({ ...HEAT, endTime: 20 }, 60, 40, 10)],
    [
      "thousands of steps too short to move an f32",
      specOf({ initial: "1 + x*(1 - x)", endTime: 1e-5 }, 60, 3000, 1500),
    ],
  ])("reaches 1e-6 in f32: %s", (_, spec) => expectToAgree(spec, { ...double, precision: "single" }, 1e-6));

  test("names itself in the result", async () => {
    expect((await solve(specOf(HEAT, 100, 20, 10), double)).kernel).toMatch(new RegExp(kernel, "i"));
  });
});

test("a scan refuses a mesh that no workgroup holds, and the automatic choice takes it", async () => {
  const spec = specOf(HEAT, 65_536, 6, 3);
  await expect(solve(spec, { backend: "gpu", kernel: "scan" })).rejects.toThrow(/cannot hold.*"thomas"/);
  await expectToAgree(spec, { backend: "gpu", precision: "double" });
});
