import { test } from "vitest";
import { expectToMatch, lineRuns } from "../../testing/reference.ts";

test.each(lineRuns)("on the CPU, matches the reference run $name", (run) =>
  expectToMatch(run, { backend: "cpu", threads: 1 }),
);
