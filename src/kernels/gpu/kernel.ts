// All that the driver knows of a scalar line, a system or a plane: see line/passes.ts and plane/passes.ts.
import type { KernelShape } from "../../devices/gpu/kernel-choice.ts";
import type { SliceBudget } from "../../devices/gpu/slice-budget.ts";
import type { BufferRange } from "../../devices/gpu/slices.ts";
import { BackendError } from "../../errors.ts";
import type { Expression } from "../../formula/tree.ts";
import type { Job } from "../../stepping/propagator.ts";
import type { GroupPlan } from "./groups.ts";
import type { Workspace } from "./workspace.ts";

/** A formula of this cost doubles the work of a pass. */
export const FORMULA_UNIT = 200;

/** The GPU's own driver ended a kernel's loops before they were done. */
export class CutShortError extends BackendError {}

/** The ways to step a workload in one arithmetic. */
export interface KernelOffer {
  /** As in `Candidates`. */
  work: string;
  shapes: KernelShape[];
  /** One kernel for each group. They share their pipelines wherever their shaders are the same. */
  kernelsOf(shape: KernelShape): FineKernel[];
}

/** What steps one group's windows, in one arithmetic and one shape. */
export interface FineKernel {
  plan: GroupPlan;
  /** In words, for the result. */
  description: string;
  /** The windows of one workgroup. */
  tile: number;
  /** What a window takes in each buffer that has a part for it, and what it takes in `Passes.progress`. */
  bytesPerWindow: Record<string, number>;
  progressBytes: number;
  /** By buffer, the tables that no sweep changes. */
  tables: Record<string, Float32Array>;
  /** The columns of the table in t; none if it reads no such table. */
  timeFormulas: Expression[];
  /** Null if the window's data are not finite. */
  scaleWindow(start: WindowStart): ScaledWindow | null;
  /** Gives the function that sends windows to the device. */
  compile(): Promise<(load: Load) => Passes>;
}

export interface CompiledKernel extends FineKernel {
  send(load: Load): Passes;
}

export function compileKernels(kernels: FineKernel[]): Promise<CompiledKernel[]> {
  return Promise.all(kernels.map(async (kernel) => ({ ...kernel, send: await kernel.compile() })));
}

/** What is known of a window before a batch of its steps. */
export interface WindowStart {
  levels: Float64Array;
  /** The time of the batch's last step in it. */
  endTime: number;
  /** For each column of the table in t, as in `TimeColumns`. */
  timeMagnitudes: Float64Array;
  isTimeUndefined: Uint8Array;
  /** Whether it has failed once, perhaps only because its values outgrew their scale. */
  needsRoom: boolean;
}

export interface ScaledWindow {
  /** For each species, the power of two that brings its values near 1, whatever the user's units. */
  scales: number[];
  /** The boundary values of a scalar line, and the formulas' constants, in those scales. */
  ends?: number[];
  constants: Iterable<number>;
}

export interface PlacedWindow extends ScaledWindow {
  /** In the workload, and in the device's buffers. */
  index: number;
  place: number;
  job: Job;
  /** Its part of the sweep's levels. */
  levels: Float64Array;
}

/** Some windows of a batch, in order. The places between them take no step. */
export interface Load {
  workspace: Workspace;
  windows: PlacedWindow[];
  /** In whole tiles. */
  places: number;
  /** The row of the table in t that belongs to place 0, and the length of a column there. */
  firstWindow: number;
  batchSteps: number;
  /** Bounds the loops of a thread in one dispatch. */
  mostIterations: number;
}

export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindGroup: GPUBindGroup;
  workgroups: [number, number?, number?];
}

/** A slice repeats the same dispatches for some turns. Only one that may finish reads the results back. */
export interface SlicePlan {
  dispatches: Dispatch[];
  turns: number;
  mayFinish: boolean;
}

export interface WindowProgress {
  /** For a window that has failed, it only tells whether the failure came after the first step. */
  stepsDone: number;
  hasFailed: boolean;
  /** The budget's units that it took in this slice. */
  spent: number;
}

/** Encodes the slices of a load that is on the device. A position is an index into the load's `windows`. */
export interface Passes {
  budget: SliceBudget;
  progress: BufferRange;
  /** Plans about `units` of work, and records what must precede them. `stepsLeft` is that of the slowest window. */
  planSlice(encoder: GPUCommandEncoder, units: number, stepsLeft: number): SlicePlan;
  /** Records what makes the levels ready to read, and returns where they are. */
  encodeResults(encoder: GPUCommandEncoder): BufferRange[];
  /** Throws a CutShortError. */
  readProgress(words: Uint32Array, positions: number[]): WindowProgress[];
  /** Fills in those windows' levels. `bytesOf` gives one of the results' ranges by its index. */
  readResults(bytesOf: (range: number) => ArrayBuffer, positions: number[]): void;
}
