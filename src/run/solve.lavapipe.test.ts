import { test } from "vitest";
import { costlyRuns, expectToMatch } from "../testing/reference.ts";

test.each(costlyRuns)("on the GPU in double, matches the reference run $name", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double" }),
);
