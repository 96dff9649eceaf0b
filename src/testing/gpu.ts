import { onTestFinished } from "vitest";
import { requestGpu } from "../gpu/device.ts";

export async function availableKernels() {
  const { device } = await requestGpu();
  return ["thomas", "scan", ...(device.features.has("subgroups") ? ["subgroup"] : [])];
}

/** A new device with the default limits and no optional feature. */
export async function plainDevice(): Promise<GPUDevice> {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error("WebGPU found no adapter");
  return adapter.requestDevice();
}

/** A plain device that is destroyed when the test ends. */
export async function deviceForTest() {
  const device = await plainDevice();
  onTestFinished(() => device.destroy());
  return device;
}

/** Puts `replacement(original, ...args)` in the place of an object's method, for one test. */
export function intercept(object, name, replacement) {
  const original = object[name].bind(object);
  object[name] = (...args) => replacement(original, ...args);
  onTestFinished(() => delete object[name]);
}
