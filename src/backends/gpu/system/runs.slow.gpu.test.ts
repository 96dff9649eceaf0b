import { describe, expect, test } from "vitest";
import { generalPresets } from "../../../problem/general-presets.ts";
import { solve } from "../../../solve.ts";
import { expectToMatch, lineRuns } from "../../../testing/reference.ts";
import { SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel", (kernel) => {
  test.each(lineRuns)("matches the reference run $name", (run) =>
    expectToMatch(run, { backend: "gpu", precision: "double", kernel }),
  );
});

test.each(Object.entries(generalPresets))(
  "the preset %s converges with the default options",
  async (_, spec) => {
    const { backend, status, warnings } = await solve(spec);
    expect({ backend, status, warnings }).toEqual({ backend: "gpu", status: "converged", warnings: [] });
  },
);
