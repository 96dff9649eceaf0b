import { BackendError } from "../../errors.ts";
import type { Gpu } from "../../gpu/device.ts";
import type { Kernel } from "../../run.ts";
import { tilesPerBatch } from "./batches.ts";
import type { Program } from "./program.ts";
import { runLength, type Shape } from "./shape.ts";

const SCAN_THREADS = [32, 64, 128, 256];
/** Runs up to the first length fit a GPU's registers. Past the second, they take too long to compile. */
const COMFORTABLE_RUN = 9;
const LONGEST_RUN = 41;
/** A scan holds a copy of the formula for each node of a run. This bounds their operations together. */
const LARGEST_FORMULAS = 40_000;

/** The shapes that can run a program on this device, the likeliest to be fastest first. Never none. */
export function candidateShapes(gpu: Gpu, program: Program, wanted: Kernel = "auto"): Shape[] {
  const { nodes } = program.plan.space.system;
  const hasSubgroups = gpu.device.features.has("subgroups");
  const { software } = gpu.adapter;
  const scans = (hasSubgroups ? (["subgroup", "scan"] as const) : (["scan"] as const)).flatMap((kernel) =>
    SCAN_THREADS.map((threads) => ({ kernel, threads }))
      .filter((shape) => canScan(gpu, program, shape))
      // A CPU pays for every barrier in every thread, so each doubling of them doubles its time or worse.
      .slice(0, software ? 2 : undefined),
  );
  const unease = (shape: Shape): number =>
    software ? shape.threads : Math.abs(Math.log(runLength(shape, nodes) / COMFORTABLE_RUN));
  scans.sort((a, b) => unease(a) - unease(b));
  const thomas = thomasShape(gpu, program);
  // On a CPU, Thomas compiles and runs faster, unless a few long windows leave most of its lanes empty.
  const { count, stepsPerWindow } = program.plan.windows;
  const isSparse = count <= 8 && nodes * stepsPerWindow >= 2 ** 19;
  const all: Shape[] = software && !isSparse ? [thomas, ...scans] : [...scans, thomas];

  const shapes = all.filter(({ kernel }) => wanted === "auto" || kernel === wanted);
  if (shapes.length > 0) return shapes;
  throw new BackendError(
    wanted === "subgroup" && !hasSubgroups
      ? 'The subgroup kernel needs a feature that this device lacks; use kernel "scan" or "auto"'
      : `The ${wanted} kernel cannot hold this mesh and formula in a workgroup; use kernel "thomas" or "auto"`,
  );
}

function canScan({ device: { limits } }: Gpu, program: Program, shape: Shape): boolean {
  const { kernel, threads } = shape;
  const { nodes } = program.plan.space.system;
  const run = runLength(shape, nodes);
  // Two samples a thread, and a segment for each thread or subgroup.
  const bytes = threads * (8 * (3 + program.parts) + (kernel === "scan" ? 32 : 8)) + 1024;
  return (
    threads <= Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX) &&
    (threads === SCAN_THREADS[0] || threads <= nodes) &&
    bytes <= limits.maxComputeWorkgroupStorageSize &&
    run <= LONGEST_RUN &&
    run * program.formula.cost <= LARGEST_FORMULAS
  );
}

/** A workgroup as wide as the device's vectors, unless the windows are too few or too large to fill it. */
function thomasShape(gpu: Gpu, program: Program): Shape {
  const { software, architecture, description } = gpu.adapter;
  const softwareWidth = /swiftshader/i.test(architecture + description) ? 4 : 8;
  const shape: Shape = { kernel: "thomas", threads: software ? softwareWidth : 32 };
  const isTooWide = (): boolean =>
    (shape.threads > 8 && 2 * shape.threads >= program.plan.windows.count) ||
    tilesPerBatch(gpu, program, shape) === 0;
  while (shape.threads > 1 && isTooWide()) shape.threads /= 2;
  return shape;
}
