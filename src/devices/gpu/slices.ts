import type { Yielder } from "../../yielder.ts";
import { BufferPool } from "./buffer-pool.ts";
import { checked, explainFailure, MAP_READ, USAGE } from "./commands.ts";
import { type Gpu, hasTimestamps } from "./device.ts";
import { type SliceBudget, sliceLength } from "./slice-budget.ts";
import { SliceClock } from "./slice-clock.ts";

/** A read-back opens with the two timestamps of its slice. */
export const TIMESTAMP_BYTES = 16;
/** WebGPU maps a range only from a multiple of this. */
const MAP_ALIGNMENT = 8;
/** Four seconds, so that progress still shows. */
const MOST_SLICES_TOGETHER = 40;

/** A stretch of a buffer, in bytes. */
export interface BufferRange {
  buffer: GPUBuffer;
  offset: number;
  size: number;
}

/** Work too long for one submission, which can stop after any number of its units and go on. */
export interface SlicedWork {
  /** For messages, as in "running a fine sweep". */
  readonly doing: string;
  readonly budget: SliceBudget;
  /** How many items the next slice works on; 0 once all is done. */
  itemsLeft(): number;
  /** Records about `units` of work in one compute pass, which `beginPass` opens. Returns what to read back. */
  encode(encoder: GPUCommandEncoder, beginPass: () => GPUComputePassEncoder, units: number): BufferRange[];
  /** `bytesOf` gives one of those ranges by its index, once. The bytes last until `read` returns. */
  read(bytesOf: (range: number) => ArrayBuffer): SliceReport;
}

export interface SliceReport {
  /** The most units that an item did, and how many items like that would make up the slice's work. */
  units: number;
  items: number;
  /** Of the whole work, from 0 to 1. */
  fraction: number;
}

/** Where a range lies in the staging buffer. */
type StagedRange = Omit<BufferRange, "buffer">;

/** Runs work in slices short enough for the desktop to stay alive and for a run to be cancelled. */
export class SliceRunner {
  /** Milliseconds so far: the device's work, and the host's in encoding slices and reading their results. */
  readonly tally = { device: 0, host: 0 };
  private readonly gpu: Gpu;
  private readonly buffers: BufferPool<"staging" | "timestamps">;
  private readonly clock = new SliceClock();
  private querySet: GPUQuerySet | undefined;

  constructor(gpu: Gpu) {
    this.gpu = gpu;
    this.buffers = new BufferPool(gpu.device, {
      staging: USAGE.mapRead | USAGE.copyTarget,
      timestamps: USAGE.query | USAGE.copySource,
    });
  }

  /** The milliseconds by which a slice's share of `tally.device` may be off. */
  get uncertainty(): number {
    return this.clock.uncertainty;
  }

  /** The bytes that it holds on the device. */
  get size(): number {
    return this.buffers.size;
  }

  /** Throws `Cancelled` between slices, a BackendError if WebGPU fails, and whatever `work.read` throws. */
  async run(work: SlicedWork, yielder: Yielder, onProgress?: (fraction: number) => void): Promise<void> {
    const { tally } = this;
    for (let items = work.itemsLeft(); items > 0; items = work.itemsLeft()) {
      const [started, waited] = [performance.now(), yielder.waited];
      const slices = this.slicesTogether(yielder);
      const units = slices * work.budget.units(items);
      const { wait, staged } = await this.submit(work.doing, yielder, (encoder) =>
        this.encode(encoder, work, units),
      );
      const { stamped, report } = await this.read(work, staged);
      tally.host += performance.now() - started - (yielder.waited - waited);

      const time = await this.clock.measure({ wait, stamped, slices }, () => this.probeLatency(yielder));
      tally.device += time.work;
      if (report.units > 0) work.budget.learn(time, report.units, report.items, slices);
      onProgress?.(report.fraction);
      if (yielder.due()) await yielder.pause();
    }
  }

  dispose(): void {
    this.buffers.dispose();
    this.querySet?.destroy();
  }

  /**
   * A software adapter freezes no desktop and is never reset, so only a signal needs its slices short.
   * Without one, a submission holds as much as all before it, and a long run makes few round trips.
   */
  private slicesTogether({ signal }: Yielder): number {
    if (signal || !this.gpu.adapter.software) return 1;
    return Math.min(Math.max(Math.floor(this.tally.device / sliceLength(0)), 1), MOST_SLICES_TOGETHER);
  }

  /** Records a slice, and the copies of its timestamps and its ranges to the staging buffer. */
  private encode(encoder: GPUCommandEncoder, work: SlicedWork, units: number): StagedRange[] {
    const { gpu, buffers } = this;
    if (hasTimestamps(gpu)) this.querySet ??= gpu.device.createQuerySet({ type: "timestamp", count: 2 });
    const { querySet } = this;
    const timed = querySet && {
      timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    };
    const timestamps = { buffer: buffers.get("timestamps"), offset: 0, size: TIMESTAMP_BYTES };
    const ranges = [timestamps, ...work.encode(encoder, () => encoder.beginComputePass(timed), units)];
    if (querySet) encoder.resolveQuerySet(querySet, 0, 2, timestamps.buffer, 0);

    let end = 0;
    const staged = ranges.map(({ size }) => {
      const offset = MAP_ALIGNMENT * Math.ceil(end / MAP_ALIGNMENT);
      end = offset + size;
      return { offset, size };
    });
    const staging = buffers.get("staging", end);
    ranges.forEach(({ buffer, offset, size }, index) => {
      encoder.copyBufferToBuffer(buffer, offset, staging, staged[index].offset, size);
    });
    return staged;
  }

  /** Submits what `record` encodes, and waits until the ranges that it staged are mapped. */
  private submit(
    doing: string,
    yielder: Yielder,
    record: (encoder: GPUCommandEncoder) => StagedRange[],
  ): Promise<{ wait: number; staged: StagedRange[] }> {
    const { device } = this.gpu;
    const mapped = checked(this.gpu, doing, async () => {
      const encoder = device.createCommandEncoder();
      const staged = record(encoder);
      const { offset, size } = staged[staged.length - 1];
      const submitted = performance.now();
      device.queue.submit([encoder.finish()]);
      // Deno's mapAsync blocks until the device has finished, so it is called once the wait has begun.
      await Promise.resolve();
      await this.buffers.get("staging").mapAsync(MAP_READ, 0, offset + size);
      return { wait: performance.now() - submitted, staged };
    });
    return yielder.waitFor(mapped);
  }

  private async read(
    work: SlicedWork,
    [, ...staged]: StagedRange[],
  ): Promise<{ stamped: number | null; report: SliceReport }> {
    const staging = this.buffers.get("staging");
    // A device that was lost since the mapping has taken it away.
    if (staging.mapState !== "mapped")
      throw await explainFailure(this.gpu, work.doing, "a buffer was unmapped");
    try {
      const [begin, end] = new BigInt64Array(staging.getMappedRange(0, TIMESTAMP_BYTES));
      // Some runtimes copy a mapped range, so the work takes only those that it needs.
      const report = work.read((range) => staging.getMappedRange(staged[range].offset, staged[range].size));
      return { stamped: this.querySet ? Number(end - begin) / 1e6 : null, report };
    } finally {
      staging.unmap();
    }
  }

  private async probeLatency(yielder: Yielder): Promise<number> {
    const staging = this.buffers.get("staging");
    const { wait } = await this.submit("timing a round trip", yielder, (encoder) => {
      encoder.clearBuffer(staging, 0, TIMESTAMP_BYTES);
      return [{ offset: 0, size: TIMESTAMP_BYTES }];
    });
    staging.unmap();
    return wait;
  }
}
