// @tier slow

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { backendSuite } from "../testing/backend-suite.ts";
import { availableKernels } from "../testing/gpu.ts";
import { randomSpecs } from "../testing/random-specs.ts";
import { solve } from "./solve.ts";

const BOUNDS = { double: 1e-11, adaptive: 1e-11, single: 2e-6 };

describe.each(await availableKernels())("the %s kernel", (kernel) => {
  describe("in double", () => backendSuite({ backend: "gpu", precision: "double", kernel }));

  const specs = fc.sample(randomSpecs, { seed: kernel.length, numRuns: 30 });
  test.each(specs.map((spec, index) => [index, Object.keys(BOUNDS)[index % 3], spec]))(
    "solves random spec %i in %s",
    async (_, precision, given) => {
      const spec = {
        ...given,
        parareal: { ...given.parareal, tolerance: BOUNDS[precision] / 5, maxIterations: 200 },
      };
      const onCpu = await solve(spec, { backend: "cpu" });
      const { status, iterations, scale } = await solve(spec, {
        backend: "gpu",
        precision,
        kernel,
        reference: true,
      });
      expect(status).toBe(onCpu.status);
      if (status === "converged") expect(iterations.at(-1).error / scale).toBeLessThan(BOUNDS[precision]);
    },
  );
});
