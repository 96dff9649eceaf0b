import { splitInto } from "../../gpu/arithmetic.ts";
import type { Batch } from "./batch.ts";
import { frameRows } from "./batching.ts";
import { JOB, JOB_BYTES } from "./layouts.ts";
import type { MeshTable } from "./mesh-table.ts";
import type { Program } from "./program.ts";

/** The error that a whole run's steps may add up to, relative to the solution. */
const RUN_TOLERANCE = { f32: 5e-7, twoFloat: 1e-12 };

/** `Job` of job.wgsl, for a batch with `lanes` windows in a slot. Each slice fills in its own budget. */
export function describeJob(
  { plan, parts, varyingEnds, contraction }: Program,
  mesh: MeshTable,
  batch: Batch,
  lanes: number,
  firstTile: number,
): Float32Array<ArrayBuffer> {
  const { space, windows, layout } = plan;
  const floats = new Float32Array(JOB_BYTES / 4);
  const words = new Uint32Array(floats.buffer);
  words[JOB.nodes] = space.system.nodes;
  words[JOB.slots] = batch.width / lanes;
  words[JOB.firstTile] = firstTile;
  floats[JOB.tolerance] = RUN_TOLERANCE[parts === 2 ? "twoFloat" : "f32"] / windows.steps;
  floats[JOB.contraction] = contraction;
  words[JOB.varyingEnds] = varyingEnds.reduce((bits, side) => bits | (1 << side), 0);
  words[JOB.batchSteps] = batch.steps;
  space.system.ends.forEach(({ robinCoefficient, dirichlet }, side) => {
    const at = JOB.robinCoefficients + 2 * side;
    splitInto(floats, at, at + 1, mesh.rowFactor * robinCoefficient);
    words[JOB.dirichlet + side] = Number(dirichlet);
  });
  words[JOB.stepStride] = layout?.stepStride ?? 1;
  words[JOB.nodeStride] = layout?.thinning.stride ?? 1;
  words[JOB.frameRows] = frameRows(plan);
  words[JOB.frameColumns] = layout?.columns ?? 0;
  return floats;
}
