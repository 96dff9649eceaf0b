// Each case compiles a scan on a new device, which takes SwiftShader seconds.
import { expect, test } from "vitest";
import { adoptDevice } from "../../devices/gpu/device.ts";
import { restoreRankings, saveRankings } from "../../devices/gpu/rankings.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { mockHardware } from "../../testing/gpu.ts";
import { FAULTS, logOf, spoil } from "../../testing/kernel-faults.ts";

const SMALL = specOf({ initial: "x" }, 20, 160, 10);
const single = { backend: "gpu", precision: "single" };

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

test.each(["does not compile", "never finishes a dispatch"])(
  "a kernel that %s gives way to the next",
  async (fault) => {
    const device = await mockHardware();
    spoil(device, "scan", fault);
    const { limits } = adoptDevice(device);
    const { iterations } = limits;
    const { kernel, warnings } = await expectToAgree(SMALL, { ...single, device }, 1e-6);
    expect(kernel).toMatch(/Thomas/);
    expect(warnings).toEqual([]);
    expect(limits.iterations).toBe(iterations);
  },
);

test("under adaptive, a kernel that has given way stays out in every arithmetic", async () => {
  const device = await mockHardware();
  spoil(device, "scan", "fails every step");
  const log = logOf(device);
  const { kernel, sweeps } = await expectToAgree(specOf({ initial: "x" }, 20, 100, 10), {
    backend: "gpu",
    device,
  });
  expect(kernel).toMatch(/Thomas/);
  expect(sweeps.difference).toBeGreaterThan(0);
  expect(log.lastIndexOf("scan")).toBeLessThan(log.indexOf("thomas"));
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
