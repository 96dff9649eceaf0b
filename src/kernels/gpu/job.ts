import type { Batch } from "./batch.ts";
import type { FineProgram } from "./fine-program.ts";
import { JOB, JOB_BYTES } from "./layouts.ts";

/** The error that a whole run's steps may add up to, relative to the solution. */
export const RUN_TOLERANCE = { f32: 5e-7, twoFloat: 1e-12 };

/** `Job` of job.wgsl, for a batch with `lanes` windows in a slot. Each slice fills in its own budget. */
export function describeJob(
  program: FineProgram,
  batch: Batch,
  lanes: number,
  firstTile: number,
): Float32Array<ArrayBuffer> {
  const { plan, parts } = program;
  const { space, windows } = plan;
  const floats = new Float32Array(JOB_BYTES / 4);
  const words = new Uint32Array(floats.buffer);
  words[JOB.nodes] = space.size;
  words[JOB.slots] = batch.width / lanes;
  words[JOB.firstTile] = firstTile;
  floats[JOB.tolerance] = RUN_TOLERANCE[parts === 2 ? "twoFloat" : "f32"] / windows.steps;
  words[JOB.batchSteps] = batch.steps;
  program.completeJob?.(floats, words);
  return floats;
}
