// @tier ci

import { test } from "vitest";
import { costlyPlaneRuns, expectToMatch, planeRuns } from "../../../testing/reference.ts";

// solve.lavapipe.test.ts has them all, and costly-reference.gpu.test.ts the costly ones.
test.each(planeRuns.filter((run) => !costlyPlaneRuns.includes(run)))("$name matches its reference", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double" }),
);
