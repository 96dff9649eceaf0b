import { expect, test } from "vitest";
import { adoptDevice } from "../../devices/gpu/device.ts";
import { parseSpec } from "../../problem/spec.ts";
import { planScalarRun } from "../../run/plan.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { mockHardware } from "../../testing/gpu.ts";
import { logOf, spoil } from "../../testing/kernel-faults.ts";
import { groupJobs } from "./groups.ts";
import { candidateShapes } from "./line/candidates.ts";
import { createScalarProgram } from "./scalar/program.ts";

test("on hardware a large run starts after one compilation, and the next goes on during its first sweep", async () => {
  const device = await mockHardware();
  const log = logOf(device);
  const stop = new AbortController();
  const onProgress = ({ phase }) => phase === "fine" && stop.abort();
  const spec = specOf({ initial: "x" }, 31, 2 ** 21, 2 ** 15);
  const result = await solve(spec, { backend: "gpu", device, signal: stop.signal, onProgress });
  expect(result.iterations).toHaveLength(1);
  expect(log.slice(0, 2)).toEqual(["scan", "submit"]);
  expect(log.filter((entry) => entry !== "submit")).toEqual(["scan", "scan"]);
});

test("a kernel that fails where float64 stepping passes gives way to the next", async () => {
  const device = await mockHardware();
  spoil(device, "scan", "fails every step");
  const options = { backend: "gpu", precision: "single", device };
  const { kernel, warnings } = await expectToAgree(specOf({ initial: "x" }, 20, 160, 10), options, 1e-6);
  expect(kernel).toMatch(/Thomas/);
  expect(warnings).toEqual([]);
});

test("a thread's run shortens as its nodes take more registers", async () => {
  const gpu = adoptDevice(await mockHardware());
  const threads = (arithmetic, order) => {
    const plan = planScalarRun(parseSpec(specOf({ initial: "x" }, 383, 400, 10, { order })));
    return candidateShapes(gpu, createScalarProgram(groupJobs(plan)[0], arithmetic))[0].threads;
  };
  expect([threads("single", 1), threads("double", 2), threads("double", 6)]).toEqual([64, 128, 128]);
});
