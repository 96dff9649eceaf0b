// What the releases saved still opens whole, and gives what it gave.
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { withTableFiles } from "./cli/table-files.ts";
import { parseSpec, presets, solve } from "./index.ts";
import { readReport } from "./studies/bench/report.ts";
import { readSpec } from "./testing/read-spec.ts";
import secondReport from "./testing/released/ce549c9/benchmark.json?raw";
import secondPresets from "./testing/released/ce549c9/presets.json";
import savedPresets from "./testing/released/presets.json";
import { expectReleasedSolution, releasedRuns, secondReleaseRuns } from "./testing/released.ts";

test.each(Object.entries(savedPresets))("the preset %s keeps its spec", (name, saved) => {
  expect(parseSpec(presets[name])).toEqual(saved);
  expect(parseSpec(saved)).toEqual(saved);
});

describe.each(releasedRuns)("$name", ({ typed, result: released }) => {
  test("opens whole, as typed and as saved", () => {
    expect(readSpec(typed)).toEqual(released.spec);
    expect(readSpec(JSON.stringify(released.spec))).toEqual(released.spec);
  });

  test("gives the result that it gave", async () => {
    const result = await solve(released.spec, { backend: "cpu", threads: 1, reference: true });
    const { version, status, backend, precision, adapter, fallback, windows, warnings, spec } = released;
    expect(result).toMatchObject({
      version,
      status,
      backend,
      precision,
      adapter,
      fallback,
      windows,
      warnings,
      spec,
    });
    expect(Object.keys(result)).toEqual(expect.arrayContaining(Object.keys(released)));
    expect(result.x).toEqual(released.x.map((x) => expect.closeTo(x, 14)));
    expectReleasedSolution(result.final, released);
    expect(result.exactError).toEqual(released.exactError && expect.closeTo(released.exactError, 8));
    expect(result.prediction.rate / released.prediction.rate).toBeCloseTo(1, 2);
    // A run may now end sooner, but on the same path.
    expect(result.iterations.length).toBeLessThanOrEqual(released.iterations.length);
    for (const { k, error } of result.iterations) {
      const expected = released.iterations[k].error;
      expect(Math.abs(error - expected), `error at k = ${k}`).toBeLessThan(1e-3 * expected + 1e-12);
    }
  });
});

describe("saved by ce549c9", () => {
  const folder = fileURLToPath(new URL("testing/released/ce549c9/runs", import.meta.url));

  /** `saved`, as a pattern in which each number may be off by `allowed`. */
  const near = (saved, allowed) =>
    JSON.parse(JSON.stringify(saved), (_, value) =>
      typeof value === "number" ? expect.closeTo(value, -Math.log10(2 * allowed)) : value,
    );

  test.each(Object.entries(secondPresets))("the preset %s keeps its spec", (name, saved) => {
    const hashed = JSON.stringify(parseSpec(presets[name]), (key, value) =>
      key === "points" && value.length > 1000
        ? createHash("sha256").update(JSON.stringify(value)).digest("hex")
        : value,
    );
    expect(JSON.parse(hashed)).toEqual(saved);
  });

  test("a benchmark report opens whole", () => {
    expect(readReport(secondReport)).toEqual({ ...JSON.parse(secondReport), version: 2 });
  });

  describe.each(secondReleaseRuns)("$name", ({ typed, result: released }) => {
    test("opens whole, as typed and as saved", async () => {
      expect(parseSpec(await withTableFiles(JSON.parse(typed), folder))).toEqual(released.spec);
      expect(readSpec(JSON.stringify(released.spec))).toEqual(released.spec);
    });

    test("gives the solution, the outputs and the estimate that it gave", async () => {
      const options = { backend: "cpu", threads: 1, reference: true, estimate: true };
      const result = await solve(released.spec, options);
      const { version, status, windows, spec, x, y, final, species, snapshots, probes, scale } = released;
      expect(Object.keys(result)).toEqual(expect.arrayContaining(Object.keys(released)));
      expect(Object.keys(result.timings)).toEqual(expect.arrayContaining(Object.keys(released.timings)));
      expect(result).toMatchObject({ version, status, windows, spec, ...near({ x, y }, 1e-14) });
      const size = Math.max(...Object.values(species).flat().map(Math.abs));
      expect(result).toMatchObject(near({ final, species, snapshots, probes }, 1e-10 * size));
      expect(result.scale / scale).toBeCloseTo(1, 9);
      expect(result.iterations.length).toBeLessThanOrEqual(released.iterations.length + 1);
      // An estimate may improve, within the factor of 2 that it claims, but not change its meaning.
      for (const source of ["mesh", "step"]) {
        const ratio = result.estimate[source] / released.estimate[source];
        expect(Math.abs(Math.log2(ratio)), source).toBeLessThan(1);
      }
      expect(Object.keys(result.estimate)).toEqual(expect.arrayContaining(Object.keys(released.estimate)));
    });
  });
});
