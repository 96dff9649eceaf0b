import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { expectPhysicalRoot, rootCases, treacherousRoots } from "../testing/hard-cases.ts";

const CPU = { backend: "cpu", threads: 1 };

test.each(rootCases)("the hard case $name holds", (hard) => expectPhysicalRoot(hard, CPU));

test("sinks and dead cores of any strength hold, on any mesh", () =>
  fc.assert(
    fc.asyncProperty(treacherousRoots, (hard) => expectPhysicalRoot(hard, CPU)),
    { seed: 14, numRuns: 10, endOnFailure: true },
  ));

test("a divisor's zero that is no pole may be crossed", async () => {
  // u' = -1 - u, written so that it divides by u - 1/4.
  const reaction = "-(1 + u)*(u - 0.25)/(u - 0.25)";
  const problem = { endTime: 1, initial: 1, reaction, left: { type: "neumann" }, right: { type: "neumann" } };
  const { final } = await solve(
    { problem, grid: { elements: 4, steps: 400 }, parareal: { stepsPerWindow: 40 } },
    CPU,
  );
  expect(final[2]).toBeCloseTo(2 / Math.E - 1, 4);
});
