import { type Gpu, requestGpu } from "../../devices/gpu/device.ts";
import { arithmeticFault } from "../../devices/gpu/self-test.ts";
import { BackendError } from "../../errors.ts";
import { coreCount } from "../../kernels/cpu/threads/pool.ts";
import { type Machine, reportText } from "./report.ts";

/** Throws a BackendError unless there is an adapter whose results can be trusted. */
export async function requestSoundGpu(): Promise<Gpu> {
  const gpu = await requestGpu();
  const fault = await arithmeticFault(gpu);
  if (fault) throw new BackendError(fault);
  return gpu;
}

export async function inspectMachine(gpu: Gpu | null): Promise<Machine> {
  const adapter = gpu && {
    vendor: reportText(gpu.adapter.vendor),
    architecture: reportText(gpu.adapter.architecture),
    description: reportText(gpu.adapter.description),
    software: gpu.adapter.software,
  };
  return { runtime: runtimeName(), cores: await coreCount(), adapter };
}

function runtimeName(): string {
  const agent = globalThis.navigator?.userAgent ?? `Node.js/${process.versions.node}`;
  // A browser also claims the names of those it descends from.
  for (const name of ["Deno", "Node.js", "Edg", "Firefox", "Chrome", "Version"]) {
    const version = new RegExp(`${name}/(\\d+)`).exec(agent)?.[1];
    if (version) return `${{ Edg: "Edge", Version: "Safari" }[name] ?? name} ${version}`;
  }
  return "an unknown runtime";
}
