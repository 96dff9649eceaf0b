// @tier slow

import { expect, test } from "vitest";
import { solve } from "../../../run/solve.ts";
import { generalPresets } from "../../../testing/preset-groups.ts";

test.each(Object.entries(generalPresets))(
  "the preset %s converges with the default options",
  async (_, spec) => {
    const { backend, status, warnings } = await solve(spec);
    expect({ backend, status, warnings }).toEqual({ backend: "gpu", status: "converged", warnings: [] });
  },
);
