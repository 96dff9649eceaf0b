import { checked } from "./commands.ts";
import type { Gpu } from "./device.ts";

/** Enough for every arithmetic and shape of a few problems. */
const CACHED_PIPELINES = 48;

const pipelines = new WeakMap<GPUDevice, Map<string, Promise<GPUComputePipeline>>>();

/** The pipeline of `code`'s entry point `main`, compiled once a device. */
export function compilePipeline(gpu: Gpu, label: string, code: string): Promise<GPUComputePipeline> {
  const cache = pipelines.get(gpu.device) ?? new Map<string, Promise<GPUComputePipeline>>();
  pipelines.set(gpu.device, cache);
  const pipeline = cache.get(code) ?? compile(gpu, label, code);
  // A Map keeps its order of insertion, so the first key is the one used longest ago.
  cache.delete(code);
  cache.set(code, pipeline);
  if (cache.size > CACHED_PIPELINES) cache.delete(cache.keys().next().value as string);
  return pipeline;
}

function compile(gpu: Gpu, label: string, code: string): Promise<GPUComputePipeline> {
  return checked(gpu, `compiling the ${label} shader`, () => {
    const module = gpu.device.createShaderModule({ label, code });
    return gpu.device.createComputePipelineAsync({
      label,
      layout: "auto",
      compute: { module, entryPoint: "main" },
    });
  });
}
