import { onTestFinished } from "vitest";
import { MAP_READ } from "../devices/gpu/commands.ts";
import { adoptDevice, requestGpu } from "../devices/gpu/device.ts";
import { SCALAR_KERNELS } from "../kernels/gpu/scalar/program.ts";

export async function availableKernels() {
  const { device } = await requestGpu();
  const isAvailable = ([, { needs }]) => !needs || device.features.has(needs.feature);
  return Object.entries(SCALAR_KERNELS)
    .filter(isAvailable)
    .map(([name]) => name);
}

/** Deno panics on `adapterInfo` once a device's adapter has been collected. */
const adapters = new WeakMap();

/** A new device with the default limits, and by default no optional feature. */
export async function plainDevice(requiredFeatures = []): Promise<GPUDevice> {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error("WebGPU found no adapter");
  const device = await adapter.requestDevice({ requiredFeatures });
  adapters.set(device, adapter);
  return device;
}

/** A plain device that is destroyed when the test ends. */
export async function deviceForTest(requiredFeatures = []) {
  const device = await plainDevice(requiredFeatures);
  onTestFinished(() => device.destroy());
  return device;
}

let mockAdapters = 0;

/** A plain device that passes for hardware, on an adapter that no other test has ranked kernels for. */
export async function mockHardware() {
  const device = await deviceForTest();
  Object.assign(adoptDevice(device).adapter, { software: false, vendor: `mock ${mockAdapters++}` });
  return device;
}

/** Puts `replacement(original, ...args)` in the place of an object's method, for one test. */
export function intercept(object, name, replacement) {
  const original = object[name].bind(object);
  object[name] = (...args) => replacement(original, ...args);
  onTestFinished(() => delete object[name]);
}

/** Ends `encoder` with a copy of `source` to `staging`, submits it, and waits for the bytes. */
export async function readBack(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  source: GPUBuffer,
  staging: GPUBuffer,
  size: number = source.size,
): Promise<ArrayBuffer> {
  encoder.copyBufferToBuffer(source, 0, staging, 0, size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(MAP_READ, 0, size);
  const bytes = staging.getMappedRange(0, size).slice(0);
  staging.unmap();
  return bytes;
}
