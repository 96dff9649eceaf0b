import { expect, test } from "vitest";
import { expectToHold, problems } from "../../testing/problems.ts";

const QUICK = ["layered wall", "a millisecond in a long run"];

test.each(problems.filter(({ name }) => QUICK.includes(name)))(
  "$name holds with no grid on the GPU",
  async (problem) => {
    expect((await expectToHold(problem, { backend: "gpu" })).backend).toBe("gpu");
  },
);
