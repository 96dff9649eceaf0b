import { expect, test } from "vitest";
import { solve } from "../../../run/solve.ts";
import { specOf } from "../../../testing/accuracy.ts";
import { expectToMatch, lineRuns } from "../../../testing/reference.ts";

test.each([
  ["line-brusselator", "thomas"],
  ["line-burgers-ring", "subgroup"],
])("matches the reference run %s with the %s kernel", (name, kernel) =>
  expectToMatch(
    lineRuns.find((run) => run.name === name),
    { backend: "gpu", precision: "double", kernel },
  ),
);

test("a fifth species is refused by name, and `auto` takes the CPU", async () => {
  const species = Object.fromEntries([..."abcdf"].map((name) => [name, { initial: "sin(pi*x)" }]));
  const spec = specOf({ species }, 8, 20, 10);
  const limit = /at most 4 species, and this problem has 5/;
  await expect(solve(spec, { backend: "gpu" })).rejects.toThrow(limit);
  expect(await solve(spec)).toMatchObject({ backend: "cpu", fallback: expect.stringMatching(limit) });
});

test("a mesh too large for a workgroup is refused for the scan, with the kernel that takes it", async () => {
  const spec = specOf({ periodic: true, initial: "sin(2*pi*x)" }, 50_000, 4, 2);
  await expect(solve(spec, { backend: "gpu", kernel: "scan" })).rejects.toThrow(
    /cannot hold this mesh.*thomas/,
  );
});
