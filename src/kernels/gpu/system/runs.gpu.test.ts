// @tier ci

import { describe } from "vitest";
import { lineRunSuite, SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel", lineRunSuite);
