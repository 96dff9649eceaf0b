// What the kernels share in which a workgroup steps one window, and each thread a run of its nodes.

import type { Gpu } from "../../../devices/gpu/device.ts";
import type { FineProgram } from "./program.ts";

export const THREAD_COUNTS = [32, 64, 128, 256];
/** All that rounds.wgsl saves of a window is its `Progress`. */
const PROGRESS_BYTES = 28;
/** A thread on Apple's GPUs has about 128 registers, the fewest in common use. A quarter go to the scan and the formula. */
const REGISTERS_FOR_RUN = 96;
/** Registers that spill to memory cost more than a run of half the length that fits. */
const SPILL_PENALTY = 1;
/** Workgroup memory that does not grow with the threads. */
const FIXED_WORKGROUP_BYTES = 1024;

/** A workgroup steps one window, and the budget counts passes. */
export const SCAN_LAYOUT = {
  lanes: 1,
  tile: 1,
  savedBytes: PROGRESS_BYTES,
  unitsPerPass: 1,
  grain: 1,
} as const;

/** The most nodes that a thread keeps. */
export function runLength({ plan }: FineProgram, threads: number): number {
  return Math.ceil(plan.space.mesh.nodes / threads);
}

/** How far a run is from the longest that fits a thread's registers, or from `shortest` if that is more. */
export function runPenalty(run: number, wordsPerNode: number, shortest: number = 1): number {
  const doublings = Math.log2(run / Math.max(shortest, Math.floor(REGISTERS_FOR_RUN / wordsPerNode)));
  return doublings > 0 ? SPILL_PENALTY + doublings : -doublings;
}

/** Whether the device has so many threads in a workgroup, each with this much of its memory. */
export function fitsWorkgroup({ device: { limits } }: Gpu, threads: number, bytesPerThread: number): boolean {
  return (
    threads <= Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX) &&
    threads * bytesPerThread + FIXED_WORKGROUP_BYTES <= limits.maxComputeWorkgroupStorageSize
  );
}

export function describeRuns(name: string, threads: number, run: number): string {
  return `${name}, ${threads} threads × ${run} ${run === 1 ? "node" : "nodes"}`;
}
