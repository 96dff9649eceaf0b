import { test } from "vitest";
import { expectToMatch, planeRuns } from "../../../testing/reference.ts";

test.each(planeRuns)("$name matches its reference", (run) =>
  expectToMatch(run, { backend: "gpu", precision: "double" }),
);
