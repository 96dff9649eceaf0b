import { describe, expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { availableKernels, mockHardware } from "../../testing/gpu.ts";
import { hardCaseSuite } from "../../testing/hard-cases.ts";
import { logOf, spoil } from "../../testing/kernel-faults.ts";

const GPU = { backend: "gpu" };
const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };

describe("on the GPU", () => hardCaseSuite(GPU, 3));

describe.each(await availableKernels())("the %s kernel", (kernel) => {
  const options = { ...GPU, kernel, precision: "double" };

  test("leaves to plain stepping a window in which Newton's method leaps a pole", async () => {
    const problem = { initial: 1, reaction: "-3*u/(u + 1e-4)", ...INSULATED };
    const { final, warnings } = await expectToAgree(specOf(problem, 8, 40, 10, { order: 1 }), options);
    expect(warnings.join()).toMatch(/plain, slower/);
    expect(Math.min(...final)).toBeGreaterThan(-1e-4);
  });

  test("takes no root beyond a blow-up, though no window's edge would show it", async () => {
    const problem = { initial: 0.01, reaction: "(abs(t - 0.375) < 0.01)*60*u*(1 - u)", ...INSULATED };
    const spec = specOf(problem, 8, 40, 10, { order: 1 });
    const { message } = await solve(spec, { backend: "cpu" }).catch((error) => error);
    await expect(solve(spec, options)).rejects.toThrow(message);
  });
});

test("a sound kernel stays on, though Newton's method needs damping in some windows", async () => {
  const device = await mockHardware();
  const log = logOf(device);
  const problem = { initial: 1, reaction: "-3*u/(u + 1e-4)", ...INSULATED };
  const spec = specOf(problem, 8, 40, 20, { order: 1 });
  const { kernel, warnings } = await expectToAgree(spec, { ...GPU, precision: "double", device });
  expect(warnings.join()).toMatch(/plain, slower/);
  expect(kernel).toMatch(/scan/);
  expect(log).not.toContain("thomas");
});

test("a kernel that passes no step of a nonlinear problem gives way to the next", async () => {
  const device = await mockHardware();
  spoil(device, "scan", "fails every step");
  const spec = specOf({ initial: "x", reaction: "-u/(2 + u)" }, 8, 400, 10);
  const { kernel, warnings } = await expectToAgree(spec, { ...GPU, precision: "single", device }, 1e-6);
  expect(kernel).toMatch(/Thomas/);
  expect(warnings).toEqual([]);
});
