// @tier slow

import { test } from "vitest";
import { expectRandomPlanesToAgree } from "../../../testing/gpu-planes.ts";

test("random planes of up to four species agree with plain stepping", () => expectRandomPlanesToAgree(40, 4));
