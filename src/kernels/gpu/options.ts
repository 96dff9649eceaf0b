import type { Kernel, Precision } from "../../stepping/engine.ts";

/** The options of a run that bear on the GPU. */
export interface GpuOptions {
  backend?: "auto" | "gpu" | "cpu";
  precision?: Precision;
  kernel?: Kernel;
  device?: GPUDevice;
  threads?: number;
}
