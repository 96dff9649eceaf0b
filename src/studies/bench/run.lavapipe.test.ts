import { expect, test } from "vitest";
import { requestGpu } from "../../devices/gpu/device.ts";
import { TINY_SUITES } from "../../testing/bench.ts";
import { countWrongResults } from "./findings.ts";
import { readReport } from "./report.ts";
import { runBenchmark } from "./run.ts";

test("the benchmark times every method and kernel on the adapter, and all of them are right", async () => {
  const { device, adapter } = await requestGpu();
  const suite = structuredClone(TINY_SUITES.small);
  // Too many for any workgroup.
  suite.throughput.nodes.push(11_000);
  const report = await runBenchmark({ small: suite, large: suite }, { backend: "gpu" });
  expect(report).toMatchObject({ status: "complete", machine: { adapter: { software: adapter.software } } });
  expect(report.notes.join()).toMatch(/scan was left out at 11000 nodes.*PCR was left out at 11000 nodes/);
  expect(countWrongResults(report)).toBe(0);
  expect(readReport(JSON.stringify(report))).toEqual(report);
  for (const { entries } of report.races) {
    const names = entries.map(({ method, backend }) => `${method} ${backend}`);
    expect(names).toEqual(["sequential cpu", "sequential gpu", "parareal cpu", "parareal gpu"]);
  }
  expect(
    report.planes.map(({ entries }) => entries.map(({ method, backend }) => `${method} ${backend}`)),
  ).toEqual(Array(2).fill(["sequential cpu", "sequential gpu", "parareal gpu"]));
  const subjects = new Set(report.throughput.map(({ subject }) => subject));
  expect(subjects.size).toBe(device.features.has("subgroups") ? 6 : 5);
  for (const { subject, deviceTime } of report.throughput)
    expect(deviceTime !== null).toBe(subject !== "cpu" && device.features.has("timestamp-query"));
});
