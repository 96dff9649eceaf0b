// @tier slow

import { expect, test } from "vitest";
import { expectToHold, problems } from "../../testing/problems.ts";

test.each(problems)("$name holds with no grid on the GPU", async (problem) => {
  expect((await expectToHold(problem, { backend: "gpu" })).backend).toBe("gpu");
});
