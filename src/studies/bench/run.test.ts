import { expect, test, vi } from "vitest";
import { BackendError } from "../../errors.ts";
import { TINY_SUITES } from "../../testing/bench.ts";
import { countWrongResults } from "./findings.ts";
import { headlineOf } from "./headline.ts";
import { cutRod, wholeRod } from "./problems.ts";
import { readReport } from "./report.ts";
import { runBenchmark } from "./run.ts";
import { SUITES } from "./suites.ts";

vi.mock("../../devices/gpu/device.ts", async (original) => ({
  ...(await original()),
  requestGpu: () => Promise.reject(new BackendError("WebGPU found no adapter")),
}));

test("without a GPU it measures the CPU, says why, and makes a report that reads back", async () => {
  const fractions = [];
  const report = await runBenchmark(TINY_SUITES, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(report).toMatchObject({ status: "complete", machine: { adapter: null } });
  expect(report.notes).toEqual(["Only the CPU was measured: WebGPU found no adapter."]);
  expect(report.races.map(({ entries }) => entries.length)).toEqual([2, 2]);
  expect(report.races.map(({ problem }) => problem)).toEqual(["driven-rod", "radiating-rod"]);
  expect(headlineOf(report).score).toBeGreaterThan(0);
  expect(report.scaling[0].time).toEqual(report.races[0].entries[1].time);
  expect(report.scaling.map(({ windows }) => windows)).toEqual([4, 8]);
  expect(report.planes.map(({ elements, entries }) => [elements, entries.length])).toEqual([
    [4, 2],
    [8, 2],
  ]);
  expect(report.throughput.map(({ windows }) => windows)).toEqual([8, 2]);
  expect(countWrongResults(report)).toBe(0);
  expect(readReport(JSON.stringify(report))).toEqual(report);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});

test("backend gpu does not fall back", async () => {
  await expect(runBenchmark(TINY_SUITES, { backend: "gpu" })).rejects.toThrow(BackendError);
});

test("a cancelled benchmark keeps what it has measured", async () => {
  const controller = new AbortController();
  const onProgress = ({ report }) => report.races.length > 0 && controller.abort();
  const report = await runBenchmark(TINY_SUITES, { signal: controller.signal, onProgress });
  expect([report.status, report.races.length, report.scaling.length]).toEqual(["cancelled", 1, 0]);
});

test("every suite scores the driven-rod preset itself", () => {
  for (const { scored } of Object.values(SUITES).flatMap(Object.values)) {
    expect(cutRod("driven-rod", scored.elements, scored.steps, scored.windows)).toEqual(
      wholeRod("driven-rod"),
    );
  }
});
