import type { AdapterInfo } from "../devices/gpu/adapter-info.ts";

export const PRECISIONS = ["adaptive", "double", "single"] as const;

export const KERNELS = ["auto", "scan", "subgroup", "thomas"] as const;

export type Precision = (typeof PRECISIONS)[number];

export type Kernel = (typeof KERNELS)[number];

/** How one fine sweep computed: f32, two-float (float64 on the CPU), or f32 on a change since a two-float sweep. */
export type Arithmetic = "single" | "double" | "difference";

/** Where a run computes. */
export interface Engine {
  backend: "gpu" | "cpu";
  /** Always `double` on the CPU. */
  precision: Precision;
  adapter: AdapterInfo | null;
  /** The fine kernel and its shape, in words. */
  kernel: string;
  /** Why `auto` took the CPU; otherwise null. */
  fallback: string | null;
}
