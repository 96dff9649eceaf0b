import { InputError } from "../errors.ts";

/** The most rows that a thread takes, and a workgroup's threads: a tile of 8 KB in two-float. */
export const RUN = 16;
export const THREADS = 64;
export const FACTORS_PER_ROW = 5;
/** Bindings start at a multiple of 256 bytes; this many values are one in every format. */
const ALIGNED_VALUES = 64;
const WIDEST_VALUE = 8;

export interface SolverSettings {
  size: number;
  systems: number;
  sharedMatrix: boolean;
  precision: "single" | "double";
}

/** One system at one depth of the partition method (see shaders/tridiagonal/chunks.wgsl). */
export interface PartitionLevel {
  size: number;
  chunks: number;
  /** The rows with every chunk as long as the longest. */
  paddedRows: number;
}

/** As many systems as one binding and one dispatch can take. */
export interface SystemBatch {
  firstSystem: number;
  systems: number;
  firstMatrix: number;
  matrices: number;
  /** Where its binding starts among all values, and how many lie between there and its first system. */
  alignedStart: number;
  skip: number;
}

export interface SolverPlan extends SolverSettings {
  matrices: number;
  /** Of a value in the working precision. */
  valueBytes: number;
  levels: PartitionLevel[];
  /** The first is the largest. */
  batches: SystemBatch[];
}

export function planSolver(settings: SolverSettings, limits: GPUSupportedLimits): SolverPlan {
  const { size, systems, sharedMatrix, precision } = settings;
  const valueBytes = precision === "double" ? 8 : 4;
  const levels = levelsOf(size);
  const bindingBytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  const threads = limits.maxComputeWorkgroupsPerDimension * THREADS;
  const factorRows = Math.floor(bindingBytes / (FACTORS_PER_ROW * valueBytes));

  const largestSize = Math.min(Math.floor(factorRows / RUN), threads) * RUN;
  if (size > largestSize) {
    throw new InputError("size", `${size} is past the ${largestSize} that this device takes in ${precision}`);
  }
  const mostSystems = Math.floor(bindingBytes / Uint32Array.BYTES_PER_ELEMENT);
  if (systems > mostSystems) {
    throw new InputError("systems", `${systems} is past the ${mostSystems} that this device takes`);
  }

  const [{ chunks, paddedRows }] = levels;
  const perBatch = Math.floor(
    Math.min(
      threads / chunks,
      (bindingBytes / WIDEST_VALUE - ALIGNED_VALUES) / size,
      sharedMatrix ? systems : factorRows / paddedRows,
    ),
  );
  const batches = Array.from({ length: Math.ceil(systems / perBatch) }, (_, index): SystemBatch => {
    const firstSystem = index * perBatch;
    const count = Math.min(perBatch, systems - firstSystem);
    const skip = (firstSystem * size) % ALIGNED_VALUES;
    return {
      firstSystem,
      systems: count,
      firstMatrix: sharedMatrix ? 0 : firstSystem,
      matrices: sharedMatrix ? 1 : count,
      alignedStart: firstSystem * size - skip,
      skip,
    };
  });
  return { ...settings, matrices: sharedMatrix ? 1 : systems, valueBytes, levels, batches };
}

function levelsOf(size: number): PartitionLevel[] {
  const chunks = Math.ceil(size / RUN);
  const level = { size, chunks, paddedRows: chunks * Math.ceil(size / chunks) };
  return chunks === 1 ? [level] : [level, ...levelsOf(2 * chunks)];
}
