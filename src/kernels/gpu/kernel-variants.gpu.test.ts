// @tier ci

import { describe } from "vitest";
import { availableKernels } from "../../testing/gpu.ts";
import { variantSuite } from "../../testing/kernel-suite.ts";

const kernels = (await availableKernels()).filter((kernel) => kernel !== "thomas");

describe.each(kernels)("the %s kernel", variantSuite);
