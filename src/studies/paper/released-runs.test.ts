// @tier ci

import { test } from "vitest";
import { expectReleasedFigure } from "../../testing/released-figures.ts";

test.each([
  ["limit", {}],
  ["nonsmooth", { orders: [4], stepsPerWindow: [40] }],
  ["lagged", { orders: [2], stepsPerWindow: [10] }],
  ["smooth", { orders: [4], stepsPerWindow: [10] }],
  ["fisher-1", { orders: [2], stepsPerWindow: [40] }],
  ["fisher-4", { orders: [2], stepsPerWindow: [40] }],
])("%s is as version 0.1.0 drew it", expectReleasedFigure);
