import { test } from "vitest";
import { expectToMatch, referenceRuns } from "./testing/reference.ts";

test.each(referenceRuns)("$name", (run) => expectToMatch(run, { backend: "gpu", precision: "double" }));
