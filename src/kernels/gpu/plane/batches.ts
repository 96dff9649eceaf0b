import type { Gpu } from "../../../devices/gpu/device.ts";
import { BackendError } from "../../../errors.ts";
import type { Windows } from "../../../parareal/windows.ts";
import { recorderBytes, type Stretch } from "../recorder.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import { valuesPerWindow } from "./job.ts";
import { type BufferName, FINDINGS, PROGRESS } from "./layouts.ts";
import { TILE, tilesOf } from "./line-factors.ts";
import type { PlaneProgram } from "./program.ts";

export const PAIR_BYTES = 8;
/** A batch that fills a buffer of this size fills any GPU. More would only take memory, and lengthen the dispatches. */
const AMPLE_BYTES = 2 ** 27;

/** The steps of a window that are BDF's. */
export function stretchOf(windows: Windows, window: number): Stretch {
  return { before: windows.edge(window) + windows.startingSteps(window), after: windows.edge(window + 1) };
}

/** The slots of the ring in `states`: see nodes.wgsl. */
export function ringLength({ changes }: PlaneProgram): number {
  return changes + 1;
}

/** What a window takes in `states`. */
export function stateBytes(program: PlaneProgram): number {
  return PAIR_BYTES * program.plan.space.size * (ringLength(program) + 1);
}

/** What a window takes in each buffer that has a part for it. */
export function bytesPerWindow(
  program: PlaneProgram,
  { mostShifts }: DiffusionSolver,
): Partial<Record<BufferName, number>> {
  const { mesh, size, species } = program.plan.space;
  const field = mesh.axes.reduce((bytes, { nodes }) => bytes * TILE * tilesOf(nodes), 4 * species.length);
  return {
    states: stateBytes(program),
    field,
    reactionSolves: program.hasSlopes ? 4 * size * species.length : 0,
    terms: field * mostShifts,
    windowValues: PAIR_BYTES * valuesPerWindow(program),
    progress: 4 * PROGRESS.end,
    findings: 4 * FINDINGS.end,
  };
}

/** Cuts windows into batches that the device has room for. Throws a BackendError if it has none for some window. */
export function splitIntoBatches(
  { limits }: Gpu,
  program: PlaneProgram,
  solver: DiffusionSolver,
  windows: number[],
): number[][] {
  const { plan, columns } = program;
  const largest = Math.max(...Object.values(bytesPerWindow(program, solver)));
  const recorded = (batch: number[]): number =>
    recorderBytes(
      plan,
      batch.map((window) => stretchOf(plan.windows, window)),
    );
  const widest = Math.min(
    Math.max(Math.floor(Math.min(limits.bytes, AMPLE_BYTES) / largest), 1),
    limits.workgroups,
  );

  const batches: number[][] = [];
  for (let first = 0; first < windows.length; first += batches[batches.length - 1].length) {
    let batch = windows.slice(first, first + widest);
    while (batch.length > 1 && recorded(batch) > limits.bytes) batch = batch.slice(0, batch.length >> 1);
    const needed = Math.max(largest, recorded(batch), columns.values.byteLength);
    if (needed > limits.bytes) {
      const [wanted, granted] = [needed, limits.bytes].map((bytes) => Math.ceil(bytes / 2 ** 20));
      throw new BackendError(
        `one window of this plane needs a buffer of ${wanted} MiB, and the GPU grants ${granted} MiB`,
      );
    }
    batches.push(batch);
  }
  return batches;
}
