// @tier ci

import { describe, test } from "vitest";
import { availableKernels } from "../testing/gpu.ts";
import { costlyRuns, expectToMatch, referenceRuns } from "../testing/reference.ts";

/** Between them: three orders, a source in t, advection, every kind of end, uneven windows and a reaction. */
const NAMES = /^small-(a-bdf[25]|a-ragged-windows|b-exact-start|advection-neumann|layers-robin|allen-cahn)$/;

const runs = referenceRuns.filter(({ name }) => NAMES.test(name));
const scans = (await availableKernels()).filter((kernel) => kernel !== "thomas");

// What hardware gets by default. A software adapter would choose `thomas`.
describe.each(scans)("the %s kernel with adaptive precision", (kernel) => {
  test.each(runs)("matches the reference run $name", (run) =>
    expectToMatch(run, { backend: "gpu", precision: "adaptive", kernel }),
  );
});

// Lavapipe takes every costly run, and `npm run test:slow` gives SwiftShader the rest.
test.each(costlyRuns.filter(({ name }) => /^(paper-a|pymgrit)-/.test(name)))(
  "on the GPU in double, matches the reference run $name",
  (run) => expectToMatch(run, { backend: "gpu", precision: "double" }),
);
