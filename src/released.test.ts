// What version 0.1.0 saved still opens whole, and gives what it gave.
import { describe, expect, test } from "vitest";
import { parseSpec, presets, solve } from "./index.ts";
import { readSpec } from "./problem/read.ts";
import savedPresets from "./testing/released/presets.json";
import { expectReleasedSolution, releasedRuns } from "./testing/released.ts";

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
