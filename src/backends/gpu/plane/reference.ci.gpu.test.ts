import { test } from "vitest";
import { costlyPlaneRuns, expectToMatch, planeRuns } from "../../../testing/reference.ts";

const isLavapipe = "Deno" in globalThis;

test.each(planeRuns.filter((run) => isLavapipe || !costlyPlaneRuns.includes(run)))(
  "$name matches its reference",
  (run) => expectToMatch(run, { backend: "gpu", precision: "double" }),
);
