import { expect, onTestFinished, test } from "vitest";
import { requestGpu } from "../../devices/gpu/device.ts";
import { BackendError } from "../../errors.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, gap, largest, specOf } from "../../testing/accuracy.ts";
import { deviceForTest, intercept } from "../../testing/gpu.ts";

const HEAT = specOf({ initial: "x < 0.5" }, 30, 200, 10);
const double = { backend: "gpu", precision: "double" };

test("a device with default limits and no feature runs both kinds of kernel, and survives its loss", async () => {
  const device = await deviceForTest();
  await expectToAgree(HEAT, { ...double, device, kernel: "scan" });
  await expect(solve(HEAT, { ...double, device, kernel: "subgroup" })).rejects.toThrow(/feature/);
  const undisturbed = await solve(HEAT, { ...double, device });

  const result = await solve(HEAT, {
    ...double,
    device,
    onIteration: ({ k }) => k === 2 && device.destroy(),
  });
  expect(result.warnings.join()).toMatch(/device was lost.*new device/);
  expect(result.backend).toBe("gpu");
  expect(result.iterations).toEqual(undisturbed.iterations);
  expect(result.final).toEqual(undisturbed.final);
});

test("a device lost in mid-sweep, with no other to be had, gives way to the CPU under auto alone", async () => {
  const undisturbed = await solve(HEAT, double);
  const { device } = await requestGpu();
  let submits = 0;
  intercept(device.queue, "submit", (submit, buffers) => {
    submit(buffers);
    if (++submits === 6) device.destroy();
  });
  intercept(navigator.gpu, "requestAdapter", async () => null);

  const result = await solve(HEAT, { precision: "double" });
  expect(result).toMatchObject({ status: "converged", backend: "cpu", adapter: null });
  expect(result.warnings.join()).toMatch(/device was lost/);
  expect(gap(result.final, undisturbed.final)).toBeLessThan(1e-13);
  await expect(solve(HEAT, double)).rejects.toBeInstanceOf(BackendError);
});

test.each([
  ["a binding", { bytes: 12_000 }],
  ["a dispatch dimension", { workgroups: 1 }],
])("batches larger than %s are split, in windows and in steps", async (_, limits) => {
  const gpu = await requestGpu();
  const before = { ...gpu.limits };
  onTestFinished(() => Object.assign(gpu.limits, before));
  Object.assign(gpu.limits, limits);
  let largestBuffer = 0;
  intercept(gpu.device, "createBuffer", (create, descriptor) => {
    largestBuffer = Math.max(largestBuffer, descriptor.size);
    return create(descriptor);
  });
  const left = { type: "dirichlet", value: "sin(9*t)" };
  const events = [];
  const options = {
    ...double,
    picture: { columns: 4, rows: 150 },
    onIteration: (event) => events.push(event),
  };
  await expectToAgree(specOf({ initial: "x < 0.5", left }, 8, 3550, 100, { tolerance: 1e-12 }), options);
  expect(largest(events.at(-1).picture.errors)).toBeLessThan(1e-11);
  expect(largestBuffer).toBeLessThanOrEqual(gpu.limits.bytes);
});

test("a validation error becomes a message, and auto moves to the CPU", async () => {
  await solve(HEAT, double);
  const { device } = await requestGpu();
  intercept(device, "createBuffer", (create, descriptor) =>
    create(descriptor.label === "scratch" ? { ...descriptor, usage: 8 } : descriptor),
  );
  await expect(solve(HEAT, double)).rejects.toThrow(/^WebGPU failed while running a fine sweep: .*usage/is);
  expect(await solve(HEAT, { precision: "double" })).toMatchObject({ status: "converged", backend: "cpu" });
});

test("running out of memory becomes a message", async () => {
  await solve(HEAT, double);
  const { device } = await requestGpu();
  const filters = [];
  intercept(device, "pushErrorScope", (push, filter) => filters.push(filter) && push(filter));
  intercept(device, "popErrorScope", async (pop) => {
    const filter = filters.pop();
    return (await pop()) ?? (filter === "out-of-memory" ? { message: "no memory" } : null);
  });
  await expect(solve(HEAT, double)).rejects.toThrow(/ran out of memory.*smaller/);
});

test("200 runs leave no buffer alive and compile nothing new", async () => {
  const spec = specOf({ initial: "x < 0.5" }, 8, 4, 4);
  await solve(spec, double);
  const { device } = await requestGpu();
  const counts = { live: 0, compiled: 0, sweeps: 0 };
  intercept(device, "createShaderModule", (create, descriptor) => ++counts.compiled && create(descriptor));
  intercept(device, "createBuffer", (create, descriptor) => {
    const buffer = create(descriptor);
    counts.live++;
    intercept(buffer, "destroy", (destroy) => counts.live-- && destroy());
    return buffer;
  });
  for (let run = 0; run < 200; run++) counts.sweeps += (await solve(spec, double)).sweeps.double;
  expect(counts).toEqual({ live: 0, compiled: 0, sweeps: 200 });
});

test("runs can share the device at the same time", async () => {
  const specs = [HEAT, specOf({ initial: "sin(pi*x)" }, 20, 100, 10)];
  const together = await Promise.all(specs.map((spec) => solve(spec, double)));
  for (const [index, spec] of specs.entries())
    expect(together[index].final).toEqual((await solve(spec, double)).final);
});

test("with no core adapter, a run takes one in compatibility mode", async () => {
  const { device } = await requestGpu();
  device.destroy();
  await device.lost;
  intercept(navigator.gpu, "requestAdapter", (request, options) =>
    options.featureLevel === "compatibility" ? request(options) : Promise.resolve(null),
  );
  const gpu = await requestGpu();
  onTestFinished(() => {
    gpu.device.destroy();
    return gpu.device.lost;
  });
  for (const kernel of ["thomas", "scan"]) await expectToAgree(HEAT, { ...double, kernel });
});
