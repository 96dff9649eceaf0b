import { expect, test, vi } from "vitest";
import { createCpuSweeper } from "../../backends/cpu/sweeper.ts";
import { BackendError } from "../../errors.ts";
import { TINY_SUITES } from "../../testing/bench.ts";
import { countWrongResults } from "./findings.ts";
import { isAccurate, readReport } from "./report.ts";
import { runBenchmark } from "./run.ts";

vi.mock("../../backends/cpu/sweeper.ts", { spy: true });
vi.mock("../../gpu/device.ts", async (original) => ({
  ...(await original()),
  requestGpu: () => Promise.reject(new BackendError("WebGPU found no adapter")),
}));

test("without a GPU it measures the CPU, says why, and makes a report that reads back", async () => {
  const fractions = [];
  const report = await runBenchmark(TINY_SUITES, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(report).toMatchObject({ status: "complete", machine: { adapter: null } });
  expect(report.notes).toEqual(["Only the CPU was measured: WebGPU found no adapter."]);
  expect(report.races.map(({ entries }) => entries.length)).toEqual([2, 2]);
  expect(report.scaling.map(({ windows }) => windows)).toEqual([4, 16]);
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

test("a backend that is slightly off fails every check of accuracy", async () => {
  const { createCpuSweeper: createSound } = await vi.importActual("../../backends/cpu/sweeper.ts");
  vi.mocked(createCpuSweeper).mockImplementation((plan) => {
    const sweeper = createSound(plan);
    const sound = sweeper.sweep.bind(sweeper);
    sweeper.sweep = async (sweep) => {
      const outcome = await sound(sweep);
      sweep.levels.set(sweep.levels.map((value) => value * (1 + 1e-7)));
      return outcome;
    };
    return sweeper;
  });
  const { throughput, races, scaling } = await runBenchmark(TINY_SUITES);
  const results = [...throughput, ...races.flatMap(({ entries }) => entries), ...scaling];
  expect(results.map(isAccurate)).toEqual(Array(8).fill(false));
});
