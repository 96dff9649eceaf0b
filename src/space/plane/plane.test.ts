import { expect, test } from "vitest";
import { expectToMatch, planeRuns } from "../../testing/reference.ts";

test("there are four reference runs", () => expect(planeRuns).toHaveLength(4));

test.each(planeRuns)("$name matches its reference", (run) =>
  expectToMatch(run, { backend: "cpu", threads: 1 }),
);
