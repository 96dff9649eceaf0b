import { BackendError } from "../../errors.ts";
import type { AdapterInfo } from "./adapter-info.ts";

const WANTED_FEATURES: GPUFeatureName[] = ["subgroups", "timestamp-query"];
const WANTED_LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxComputeWorkgroupStorageSize",
  // Compatibility mode grants 128 threads unless more are asked for.
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
] as const;
/** lavapipe silently ends a thread's loops after 65,535 iterations in all. */
export const SAFE_ITERATIONS = 60_000;

/** The device is gone: the driver was reset, or someone destroyed it. */
export class DeviceLostError extends BackendError {}

export interface Gpu {
  readonly device: GPUDevice;
  readonly adapter: AdapterInfo;
  /** What one dispatch may use: bytes in a buffer, workgroups, and loop iterations in a thread. */
  readonly limits: { bytes: number; workgroups: number; iterations: number };
  /** Why the device was lost; null while it lives. */
  lost: string | null;
}

const adopted = new WeakMap<GPUDevice, Gpu>();
let dawn: GPU | undefined;
let shared: Promise<Gpu> | undefined;

/** The device that all runs share, replaced once it is lost. */
export async function requestGpu(): Promise<Gpu> {
  const pending = shared ?? openDevice();
  shared = pending;
  try {
    const gpu = await pending;
    if (gpu.lost === null) return gpu;
  } catch (error) {
    if (shared === pending) shared = undefined;
    throw error;
  }
  if (shared === pending) shared = undefined;
  return requestGpu();
}

export function adoptDevice(device: GPUDevice, info: GPUAdapterInfo | undefined = device.adapterInfo): Gpu {
  const known = adopted.get(device);
  if (known) return known;
  const { vendor = "", architecture = "", description = "", isFallbackAdapter = false } = info ?? {};
  const named = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i.test(`${architecture} ${description}`);
  const software = isFallbackAdapter || named;
  const { maxStorageBufferBindingSize, maxBufferSize, maxComputeWorkgroupsPerDimension } = device.limits;
  const gpu: Gpu = {
    device,
    adapter: { vendor, architecture, description, software },
    limits: {
      bytes: Math.min(maxStorageBufferBindingSize, maxBufferSize),
      workgroups: maxComputeWorkgroupsPerDimension,
      iterations: software ? SAFE_ITERATIONS : 2 ** 31,
    },
    lost: null,
  };
  device.lost.then(({ reason, message }) => {
    gpu.lost = message || reason || "no reason given";
  });
  adopted.set(device, gpu);
  return gpu;
}

export function hasTimestamps({ device }: Gpu): boolean {
  return device.features.has("timestamp-query");
}

/** The runtime's own WebGPU, or Dawn's from the optional `webgpu` package. */
async function findWebGpu(): Promise<GPU> {
  if (globalThis.navigator?.gpu) return navigator.gpu;
  if (!globalThis.process?.versions?.node) {
    throw new BackendError(
      globalThis.isSecureContext === false
        ? "WebGPU needs a page served over https or from localhost"
        : "this browser has no WebGPU",
    );
  }
  // Named through a variable, so that bundlers leave the native package alone.
  const peer = "webgpu";
  try {
    dawn ??= (await import(/* @vite-ignore */ /* webpackIgnore: true */ peer)).create([]) as GPU;
    return dawn;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new BackendError(
      code === "ERR_MODULE_NOT_FOUND"
        ? "this runtime has no WebGPU; add it with `npm install webgpu`"
        : `the webgpu package did not load (${message})`,
    );
  }
}

async function openDevice(): Promise<Gpu> {
  const webGpu = await findWebGpu();
  try {
    const powerPreference = "high-performance";
    // A GPU with only OpenGL ES or Direct3D 11 has no core adapter, and our shaders need none.
    const adapter =
      (await webGpu.requestAdapter({ powerPreference })) ??
      (await webGpu.requestAdapter({ powerPreference, featureLevel: "compatibility" }));
    if (!adapter) throw new BackendError("WebGPU found no adapter");
    const device = await adapter.requestDevice({
      requiredFeatures: WANTED_FEATURES.filter((feature) => adapter.features.has(feature)),
      requiredLimits: Object.fromEntries(WANTED_LIMITS.map((limit) => [limit, adapter.limits[limit]])),
    });
    return adoptDevice(device, adapter.info);
  } catch (error) {
    if (error instanceof BackendError) throw error;
    throw new BackendError(`WebGPU gave no device (${(error as Error).message})`);
  }
}
