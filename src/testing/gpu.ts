import { onTestFinished } from "vitest";
import { requestGpu } from "../backends/gpu/device.ts";

export async function availableKernels() {
  const { device } = await requestGpu();
  return ["thomas", "scan", ...(device.features.has("subgroups") ? ["subgroup"] : [])];
}

/** A device with the default limits and no optional feature, for one test. */
export async function plainDevice() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  onTestFinished(() => device.destroy());
  return device;
}

/** Puts `replacement(original, ...args)` in the place of an object's method, for one test. */
export function intercept(object, name, replacement) {
  const original = object[name].bind(object);
  object[name] = (...args) => replacement(original, ...args);
  onTestFinished(() => delete object[name]);
}
