import { describe, test } from "vitest";
import { expectToMatch, lineRuns } from "../../../testing/reference.ts";
import { SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel", (kernel) => {
  test.each(lineRuns)("matches the reference run $name", (run) =>
    expectToMatch(run, { backend: "gpu", precision: "double", kernel }),
  );
});
