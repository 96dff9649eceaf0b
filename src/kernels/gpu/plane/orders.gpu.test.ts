// @tier slow

import { describe, test } from "vitest";
import { expectOrderInSpace, expectOrderInTime, SIDE_KINDS } from "../../../testing/gpu-planes.ts";

describe.each(SIDE_KINDS)("between %s sides", (kind) => {
  test("the error is of second order in h", () => expectOrderInSpace([kind, kind]));
  test.each([1, 2, 3, 4, 5, 6])("BDF%d has its order", (order) => expectOrderInTime([kind, kind], order));
});
