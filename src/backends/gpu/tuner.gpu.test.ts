import { expect, test, vi } from "vitest";
import { adoptDevice } from "../../gpu/device.ts";
import { solve } from "../../solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { deviceForTest, intercept } from "../../testing/gpu.ts";
import { FineKernel } from "./kernel.ts";

test("hardware gets the scan, and the next kernel if its driver refuses that", async () => {
  const device = await deviceForTest();
  adoptDevice(device).adapter.software = false;
  const options = { backend: "gpu", precision: "single", device };
  expect((await expectToAgree(specOf({ initial: "x" }, 20, 40, 10), options, 1e-6)).kernel).toMatch(/scan/);

  intercept(device, "createShaderModule", (create, { code }) =>
    create({ code: code.replace("workgroupBarrier", "nonsense") }),
  );
  const otherOrder = specOf({ initial: "x" }, 20, 40, 10, { order: 3 });
  expect((await expectToAgree(otherOrder, options, 1e-6)).kernel).toMatch(/Thomas/);
});

test("a large sweep is timed once, and a small one never", async () => {
  const sweep = vi.spyOn(FineKernel.prototype, "sweep");
  const trials = async (steps) => {
    sweep.mockClear();
    const spec = specOf({ initial: "x", endTime: 0.01 }, 255, steps, steps / 64, { maxIterations: 1 });
    await solve(spec, { backend: "gpu", precision: "single" });
    return sweep.mock.calls.length - 1;
  };
  expect(await trials(2 ** 10)).toBe(0);
  expect(await trials(2 ** 16)).toBeGreaterThan(0);
  expect(await trials(2 ** 16)).toBe(0);
});
