// @tier slow

import { test } from "vitest";
import { costlyPlaneRuns, expectToMatch } from "../../../testing/reference.ts";

test.each(costlyPlaneRuns)("$name matches its reference", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double" }),
);
