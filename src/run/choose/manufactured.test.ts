// @tier slow

import fc from "fast-check";
import { test } from "vitest";
import { manufactured } from "../../testing/manufactured.ts";
import { expectWithinTolerance } from "../../testing/problems.ts";

test("hundreds of manufactured solutions meet their tolerances", () =>
  expectWithinTolerance(fc.sample(manufactured, { seed: 2, numRuns: 400, unbiased: true })));
