import fc from "fast-check";
import { expect, test } from "vitest";
import { manufactured } from "../../testing/manufactured.ts";
import { expectToHold, expectWithinTolerance, problems } from "../../testing/problems.ts";

test.each(problems)("$name holds with no grid", async (problem) => {
  expect((await expectToHold(problem, {})).backend).toBe("cpu");
});

test("manufactured solutions meet their tolerances", () =>
  expectWithinTolerance(fc.sample(manufactured, { seed: 1, numRuns: 16, unbiased: true })));
