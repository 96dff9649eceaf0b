import { BufferPool } from "../../devices/gpu/buffer-pool.ts";
import { USAGE } from "../../devices/gpu/commands.ts";
import type { Yielder } from "../../yielder.ts";
import type { Batch } from "./batches.ts";
import type { FineKernel } from "./kernel.ts";
import { TableTextures } from "./table-texture.ts";
import { TimeTable } from "./time-table.ts";

/** The buffers and tables of one group, which all of its kernels and sweeps share. */
export class Workspace {
  readonly buffers: BufferPool<string>;
  readonly textures: TableTextures;
  /** The table in t of the latest batch that had one. Most groups are one batch, and send it once. */
  times: TimeTable | null = null;
  private timesAhead: TimeTable | null = null;
  private unsentTimes: Float32Array[] = [];
  private readonly sentTables = new Map<string, Float32Array>();
  private readonly threadLimit: number | undefined;

  constructor(device: GPUDevice, threadLimit?: number) {
    this.threadLimit = threadLimit;
    this.buffers = new BufferPool(device, { job: USAGE.uniform | USAGE.copyTarget });
    this.textures = new TableTextures(device);
  }

  /** Has workers start on a batch's table in t. Null if the batch needs no new one. */
  prepareTimes({ kernel, key, jobs }: Batch): TimeTable | null {
    if (kernel.timeFormulas.length === 0 || this.times?.key === key) return null;
    if (this.timesAhead?.key !== key) {
      this.timesAhead?.abandon();
      this.timesAhead = new TimeTable(kernel.timeFormulas, { key, jobs }, this.threadLimit);
    }
    return this.timesAhead;
  }

  /** Waits for a batch's table in t, which the next `send` takes to the device. */
  async awaitTimes(batch: Batch, yielder: Yielder): Promise<void> {
    const table = this.prepareTimes(batch);
    if (!table) return;
    this.unsentTimes = await table.take(yielder);
    [this.times, this.timesAhead] = [table, null];
  }

  /** Sends the tables that the device lacks, and makes room for so many windows. */
  send({ tables, bytesPerWindow }: FineKernel, places: number): void {
    const { buffers, sentTables } = this;
    for (const [name, bytes] of Object.entries(bytesPerWindow)) buffers.get(name, bytes * places);
    for (const [name, values] of Object.entries(tables)) {
      if (sentTables.get(name) !== values) buffers.write(name, values);
      sentTables.set(name, values);
    }
    buffers.get("times", this.times?.bytes);
    let offset = 0;
    for (const part of this.unsentTimes.splice(0)) {
      buffers.write("times", part, offset);
      offset += part.byteLength;
    }
  }

  dispose(): void {
    this.timesAhead?.abandon();
    this.buffers.dispose();
    this.textures.dispose();
  }
}
