import { expect, test } from "vitest";
import { solve } from "../../../solve.ts";
import { expectToAgree, specOf } from "../../../testing/accuracy.ts";
import { expectToMatch, lineRuns } from "../../../testing/reference.ts";

test.each(lineRuns)("matches the reference run $name", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double", kernel: "thomas" }),
);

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
