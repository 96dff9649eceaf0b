import { BackendError } from "../../errors.ts";
import { DeviceLostError, type Gpu } from "./device.ts";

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

/** A rejected mapping can arrive this long before the news that the device is gone. */
const LOSS_NOTICE_MILLISECONDS = 100;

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
  const error = await explainFailure(gpu, doing, reported ?? (settled as PromiseRejectedResult).reason);
  if (!memory || error instanceof DeviceLostError) throw error;
  throw new BackendError(`The GPU ran out of memory while ${doing}; make the problem smaller`);
}

/** The error for a call that WebGPU refused, which may mean that the device is lost. */
export async function explainFailure(gpu: Gpu, doing: string, cause: unknown): Promise<BackendError> {
  await Promise.race([
    gpu.device.lost,
    new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MILLISECONDS)),
  ]);
  if (gpu.lost !== null) return new DeviceLostError(`The GPU device was lost while ${doing} (${gpu.lost})`);
  const message = String((cause as Error | undefined)?.message ?? cause).trim();
  return new BackendError(`WebGPU failed while ${doing}: ${message}`, { cause });
}

/** Binds `buffers` in order to group 0 of `pipeline`, and `others` where they say. */
export function bindBuffers(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  buffers: (GPUBuffer | GPUBufferBinding)[],
  others: GPUBindGroupEntry[] = [],
): GPUBindGroup {
  const entries = buffers.map((buffer, binding) => ({
    binding,
    resource: "buffer" in buffer ? buffer : { buffer },
  }));
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: [...entries, ...others] });
}
