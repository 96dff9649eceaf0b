import { test } from "vitest";
import { expectReleasedFigure } from "../../testing/released-figures.ts";

test.each([
  ["gamma-a", {}],
  ["gamma", {}],
  ["table1", {}],
])("%s is as version 0.1.0 drew it", expectReleasedFigure);
