import { BackendError } from "../errors.ts";
import type { AdapterInfo } from "./adapter-info.ts";

/** GPUBufferUsage and GPUMapMode.READ. Dawn in Node defines no globals, and we add none. */
export const USAGE = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  query: 512,
} as const;
export const MAP_READ = 1;

const WANTED_FEATURES: GPUFeatureName[] = ["subgroups", "timestamp-query"];
const WANTED_LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxComputeWorkgroupStorageSize",
] as const;
const CACHED_PIPELINES = 48;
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
const pipelines = new WeakMap<GPUDevice, Map<string, Promise<GPUComputePipeline>>>();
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
    const adapter = await webGpu.requestAdapter({ powerPreference: "high-performance" });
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

/** The pipeline of `code`'s entry point `main`, compiled once a device. */
export function compilePipeline(
  gpu: Gpu,
  label: string,
  code: string,
  constants: Record<string, number> = {},
): Promise<GPUComputePipeline> {
  const cache = pipelines.get(gpu.device) ?? new Map<string, Promise<GPUComputePipeline>>();
  pipelines.set(gpu.device, cache);
  const key = JSON.stringify(constants) + code;
  const pipeline = cache.get(key) ?? compile(gpu, label, code, constants);
  // A Map keeps its order of insertion, so the first key is the one used longest ago.
  cache.delete(key);
  cache.set(key, pipeline);
  if (cache.size > CACHED_PIPELINES) cache.delete(cache.keys().next().value as string);
  return pipeline;
}

function compile(
  gpu: Gpu,
  label: string,
  code: string,
  constants: Record<string, number>,
): Promise<GPUComputePipeline> {
  return checked(gpu, `compiling the ${label} shader`, () => {
    const module = gpu.device.createShaderModule({ label, code });
    return gpu.device.createComputePipelineAsync({
      label,
      layout: "auto",
      compute: { module, entryPoint: "main", constants },
    });
  });
}

/**
 * Runs `action`, and turns what WebGPU would only log into a BackendError.
 * Only the calls made before the action's first `await` are watched, so runs can share a device.
 */
export async function checked<T>(gpu: Gpu, doing: string, action: () => T | Promise<T>): Promise<T> {
  const { device } = gpu;
  const filters = ["validation", "internal", "out-of-memory"] as const;
  for (const filter of filters) device.pushErrorScope(filter);
  const outcome = (async () => action())();
  const scopes = filters.map(() => device.popErrorScope().catch(() => null));
  const [[settled], [memory, internal, validation]] = await Promise.all([
    Promise.allSettled([outcome]),
    Promise.all(scopes),
  ]);
  const reported = memory ?? internal ?? validation;
  if (settled.status === "fulfilled" && !reported && gpu.lost === null) return settled.value;

  // A rejected mapping can arrive before the news that the device is gone.
  await Promise.race([device.lost, new Promise((resolve) => setTimeout(resolve, 100))]);
  if (gpu.lost !== null) throw new DeviceLostError(`The GPU device was lost while ${doing} (${gpu.lost})`);
  if (memory) throw new BackendError(`The GPU ran out of memory while ${doing}; make the problem smaller`);
  const cause = reported ?? (settled as PromiseRejectedResult).reason;
  throw new BackendError(`WebGPU failed while ${doing}: ${String(cause?.message ?? cause).trim()}`, {
    cause,
  });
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

/** Binds `buffers` in order to group 0 of `pipeline`. */
export function bindBuffers(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  buffers: GPUBuffer[],
): GPUBindGroup {
  return device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: buffers.map((buffer, binding) => ({ binding, resource: { buffer } })),
  });
}
