import type { Gpu } from "../../devices/gpu/device.ts";
import { TIMESTAMP_BYTES } from "../../devices/gpu/slices.ts";
import { BackendError } from "../../errors.ts";
import type { Job } from "../../stepping/propagator.ts";
import { mostSteps } from "./groups.ts";
import type { FineKernel } from "./kernel.ts";
import { recorderBytes } from "./recorder.ts";
import { TIME_VALUE_BYTES } from "./time-table.ts";

/** A batch that fills a buffer of this size fills any GPU. More would only take memory, on the host too. */
const AMPLE_BYTES = 2 ** 27;

/** Some steps of consecutive windows of one group, which fit the device together. */
export interface Batch<Kernel extends FineKernel = FineKernel> {
  kernel: Kernel;
  /** Batches of a group that have the same key have the same table in t. */
  key: string;
  /** The windows' indices in the workload, and their jobs cut down to the batch's steps. Some may be empty. */
  indices: number[];
  jobs: Job[];
  /** The most bytes that it reads back. */
  stagedBytes: number;
}

/** The bytes that a batch may take in one buffer. */
export function roomOf({ limits }: Gpu): number {
  return Math.min(limits.bytes, AMPLE_BYTES);
}

/** What a tile takes in the largest buffer. That may be the one for reading back, of which records get half. */
export function tileBytes(kernel: FineKernel): number {
  const staged = resultBytes(kernel) * (kernel.plan.recordings.length > 0 ? 2 : 1);
  return kernel.tile * Math.max(staged, ...Object.values(kernel.bytesPerWindow));
}

function resultBytes({ plan, progressBytes }: FineKernel): number {
  return Float64Array.BYTES_PER_ELEMENT * plan.order * plan.space.size + progressBytes + TIMESTAMP_BYTES;
}

/** Cuts the first `stepLimit` steps of a group's windows into batches. Throws a BackendError if no window fits. */
export function splitIntoBatches<Kernel extends FineKernel>(
  gpu: Gpu,
  kernel: Kernel,
  stepLimit: number = Number.POSITIVE_INFINITY,
): Batch<Kernel>[] {
  const { plan, tile, tables, timeFormulas } = kernel;
  const needed = Math.max(tileBytes(kernel), ...Object.values(tables).map(({ byteLength }) => byteLength));
  if (needed > gpu.limits.bytes) {
    const [wanted, granted] = [needed, gpu.limits.bytes].map((bytes) => Math.ceil(bytes / 2 ** 20));
    throw new BackendError(
      `one window needs a buffer of ${wanted} MiB, and the GPU grants ${granted} MiB; lower grid.elements`,
    );
  }
  const room = Math.max(roomOf(gpu), tileBytes(kernel));
  const tiles = Math.min(Math.floor(room / tileBytes(kernel)), gpu.limits.workgroups);
  const width = Math.min(tile * tiles, plan.jobs.length);
  const longest = Math.min(mostSteps(plan.jobs), stepLimit);

  const batchOf = (first: number, before: number, after: number): Batch<Kernel> => {
    const jobs = plan.jobs.slice(first, first + width).map((job) => ({
      ...job,
      from: Math.min(job.from + before, job.to),
      to: Math.min(job.from + after, job.to),
    }));
    const key = [first, jobs.length, before, after].join();
    const stagedBytes =
      tile * Math.ceil(jobs.length / tile) * resultBytes(kernel) + recorderBytes(plan, jobs);
    return { kernel, key, indices: plan.indices.slice(first, first + width), jobs, stagedBytes };
  };
  const bytesPerStep = TIME_VALUE_BYTES * width * timeFormulas.length;
  for (let steps = Math.min(Math.floor(room / bytesPerStep), longest) || 1; ; steps = Math.ceil(steps / 2)) {
    const batches: Batch<Kernel>[] = [];
    for (let first = 0; first < plan.jobs.length; first += width)
      for (let before = 0; before < longest; before += steps)
        batches.push(batchOf(first, before, Math.min(before + steps, longest)));
    if (steps === 1 || batches.every(({ jobs }) => recorderBytes(plan, jobs) <= room / 2)) return batches;
  }
}

/** Takes the next batch of every group into a round, as far as one buffer can read them all back. */
export function planRounds<Item extends Batch>(gpu: Gpu, groups: Item[][]): Item[][] {
  const rounds: Item[][] = [];
  while (groups.some((batches) => batches.length > 0)) {
    const round: Item[] = [];
    let room = roomOf(gpu);
    for (const batches of groups) {
      if (batches.length === 0 || (round.length > 0 && batches[0].stagedBytes > room)) continue;
      room -= batches[0].stagedBytes;
      round.push(...batches.splice(0, 1));
    }
    rounds.push(round);
  }
  return rounds;
}
