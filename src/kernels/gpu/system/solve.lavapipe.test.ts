import { describe, expect, test } from "vitest";
import { solve } from "../../../run/solve.ts";
import { expectToAgree, specOf } from "../../../testing/accuracy.ts";
import { CLOSED, lineRunSuite, SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel", lineRunSuite);

test("adaptive precision takes a linear system to float64 accuracy, mostly in f32", async () => {
  const species = {
    a: { initial: "x < 0.5", reaction: "b - a" },
    b: { initial: "0", reaction: "a - b", source: "sin(2*pi*x)*cos(9*t)" },
  };
  const spec = specOf({ periodic: true, diffusion: "0.05", species }, 20, 320, 20);
  const { sweeps, warnings } = await expectToAgree(spec, { backend: "gpu" });
  expect(warnings).toEqual([]);
  expect(sweeps.double).toBeLessThanOrEqual(2);
  expect(sweeps.difference).toBeGreaterThan(0);
});

test("a diffusion that turns negative between two edges is named, with its time", async () => {
  const spec = specOf({ initial: "sin(pi*x)", diffusion: "abs(t - 0.35) - 0.015" }, 20, 100, 10, {
    coarse: "euler",
  });
  await expect(solve(spec, { backend: "gpu", precision: "double" })).rejects.toThrow(
    /diffusion turns negative.*0\.34/,
  );
});

test("a capacity that turns negative for three steps is named, with its species, place and time", async () => {
  const species = { a: {}, b: { capacity: "1 - 2*(abs(t - 0.355) < 0.004)*(x > 0.9)", reaction: "a" } };
  const spec = specOf({ initial: "x", ...CLOSED, species }, 40, 400, 40);
  await expect(solve(spec, { backend: "gpu" })).rejects.toThrow(
    /capacity of b turns negative.*x = 0\.9125.*t = 0\.3525/,
  );
});
