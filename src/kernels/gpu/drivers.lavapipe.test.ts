import { expect, test } from "vitest";
import { adoptDevice, SAFE_ITERATIONS } from "../../devices/gpu/device.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { deviceForTest, intercept } from "../../testing/gpu.ts";

test("the self-test catches two-float that the compiler may reassociate", async () => {
  const device = await deviceForTest();
  intercept(device, "createShaderModule", (create, { code }) => {
    expect(code).toContain(" ^ Bits(opaqueZero)");
    return create({ code: code.replace(" ^ Bits(opaqueZero)", "") });
  });
  const spec = specOf({ initial: "x < 0.5" }, 20, 40, 10, { tolerance: 1e-5 });
  expect(await solve(spec, { device })).toMatchObject({
    backend: "cpu",
    fallback: expect.stringMatching(/self-test/),
  });
  for (const precision of ["double", "adaptive"]) {
    await expect(solve(spec, { device, backend: "gpu", precision })).rejects.toThrow(/refused.*self-test/);
  }
  expect(await solve(spec, { device, backend: "gpu", precision: "single" })).toMatchObject({
    status: "converged",
  });
});

test("a kernel whose loops the driver cuts short is noticed, and run again in shorter slices", async () => {
  const device = await deviceForTest();
  const { limits } = adoptDevice(device);
  limits.iterations = 2 ** 31;
  const spec = specOf({ initial: "x < 0.5" }, 100, 6000, 3000);
  await expectToAgree(spec, { device, backend: "gpu", precision: "double", kernel: "thomas" });
  expect(limits.iterations).toBe(SAFE_ITERATIONS);
});
