import { expect, test } from "vitest";
import { adoptDevice } from "../../gpu/device.ts";
import { restoreRankings, saveRankings } from "../../gpu/rankings.ts";
import { planScalarRun } from "../../plan.ts";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { intercept, mockHardware } from "../../testing/gpu.ts";
import { candidateShapes } from "./candidates.ts";
import { FINE_KERNELS } from "./kernels/index.ts";
import { createProgram } from "./program.ts";

const SMALL = specOf({ initial: "x" }, 20, 160, 10);
const single = { backend: "gpu", precision: "single" };

/** Ways for a driver to spoil a kernel, as edits to its shader. */
const FAULTS = {
  "does not compile": ["fn report(", "fn misspelt("],
  "fails every step": ["Bits(REPORT_FAILED), isAt(FAILED))", "Bits(REPORT_FAILED), Mask(true))"],
  "never finishes a dispatch": ["Bits(REPORT_FAILED), isAt(FAILED))", "Bits(REPORT_CUT_SHORT), Mask(true))"],
  "computes something else": ["opaqueZero = job.zero;", "opaqueZero = job.zero; job.dirichlet = vec2u();"],
};

function spoil(device, kernel, fault) {
  const [text, replacement] = FAULTS[fault];
  intercept(device, "createShaderModule", (create, { label, code }) => {
    if (label === kernel) expect(code).toContain(text);
    return create({ label, code: label === kernel ? code.replace(text, replacement) : code });
  });
}

/** Logs each fine kernel that is sent to be compiled, and each submission after the first such. */
function logOf(device) {
  const log = [];
  intercept(device, "createComputePipelineAsync", (create, descriptor) => {
    if (descriptor.label in FINE_KERNELS) log.push(descriptor.label);
    return create(descriptor);
  });
  intercept(device.queue, "submit", (submit, buffers) => {
    if (log.length > 0) log.push("submit");
    submit(buffers);
  });
  return log;
}

/** Renames the device's adapter, and gives it the rankings of the old name, as a store would, with this credit. */
function revisit(device, credit) {
  const { adapter } = adoptDevice(device);
  const own = Object.entries(saveRankings()).filter(([key]) => key.includes(`"${adapter.vendor}"`));
  const renamed = own.map(([key, { times, created }]) => [
    key.replace(adapter.vendor, `${adapter.vendor}+`),
    { times, created, credit },
  ]);
  adapter.vendor += "+";
  restoreRankings(Object.fromEntries(renamed));
  return () => saveRankings()[renamed[0][0]].times;
}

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

test.each(Object.keys(FAULTS).slice(0, 3))("a kernel that %s gives way to the next", async (fault) => {
  const device = await mockHardware();
  spoil(device, "scan", fault);
  const { limits } = adoptDevice(device);
  const { iterations } = limits;
  const { kernel, warnings } = await expectToAgree(SMALL, { ...single, device }, 1e-6);
  expect(kernel).toMatch(/Thomas/);
  expect(warnings).toEqual([]);
  expect(limits.iterations).toBe(iterations);
});

test.each([
  ["is sound", expect.any(Number)],
  ["fails every step", null],
  ["computes something else", null],
])("once tuning is paid for, a challenger that %s is ranked as %s", async (fault, time) => {
  const device = await mockHardware();
  if (fault in FAULTS) spoil(device, "thomas", fault);
  await solve(SMALL, { ...single, device });
  const times = revisit(device, 1e6);
  // The challenger compiles meanwhile, and is tried after the first sweep that finds it ready.
  while (Object.keys(times()).length === 0) await expectToAgree(SMALL, { ...single, device }, 1e-6);
  expect(times()).toEqual({ "scan/32": 1, "thomas/8": time });
});

test("a thread's run shortens as its nodes take more registers", async () => {
  const gpu = adoptDevice(await mockHardware());
  const threads = (arithmetic, order) => {
    const plan = planScalarRun(parseSpec(specOf({ initial: "x" }, 383, 400, 10, { order })));
    return candidateShapes(gpu, createProgram(plan, arithmetic))[0].threads;
  };
  expect([threads("single", 1), threads("double", 2), threads("double", 6)]).toEqual([64, 128, 128]);
});
