import { describe, test } from "vitest";
import { GeneralLine } from "../../../space/line/general-line.ts";
import { expectToMatch, lineRunsFor } from "../../../testing/reference.ts";
import { SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel for systems", (kernel) => {
  test.each(lineRunsFor((space) => space instanceof GeneralLine))("matches the reference run $name", (run) =>
    expectToMatch(run, { backend: "gpu", precision: "double", kernel }),
  );
});
