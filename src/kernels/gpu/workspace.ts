import { BufferPool } from "../../devices/gpu/buffer-pool.ts";
import { checked } from "../../devices/gpu/commands.ts";
import type { Gpu } from "../../devices/gpu/device.ts";
import { SliceRunner } from "../../devices/gpu/slices.ts";
import type { Yielder } from "../../yielder.ts";
import { type Batch, windowsInBatch } from "./batch.ts";
import type { FineProgram } from "./fine-program.ts";
import type { BINDINGS, PACKING_BINDINGS } from "./layouts.ts";
import { TableTextures } from "./table-texture.ts";
import { TimeTable } from "./time-table.ts";

export type BufferName = (typeof BINDINGS | typeof PACKING_BINDINGS)[number];

/** A batch's table in t. Batches that differ only in their padding have the same key. */
interface KeyedTable {
  key: string;
  table: TimeTable;
}

/** The buffers and tables of one run, which all of its kernels and sweeps share. */
export class Workspace {
  readonly gpu: Gpu;
  readonly buffers: BufferPool<BufferName>;
  readonly tables: TableTextures;
  readonly slices: SliceRunner;
  private readonly program: FineProgram;
  private readonly threadLimit: number | undefined;
  private sending = 0;
  private hasMesh = false;
  private timesOnDevice: KeyedTable | null = null;
  private timesAhead: KeyedTable | null = null;

  /** Any of the run's programs will do. */
  constructor(gpu: Gpu, program: FineProgram, threadLimit?: number) {
    this.gpu = gpu;
    this.program = program;
    this.threadLimit = threadLimit;
    this.buffers = new BufferPool(gpu.device);
    this.tables = new TableTextures(gpu.device);
    this.slices = new SliceRunner(gpu);
  }

  /** The milliseconds so far that went into making data, and moving them to the device and back. */
  get transfer(): number {
    return this.sending + this.slices.tally.host;
  }

  /** Runs `write`, which fills buffers for a sweep, and waits to hear that WebGPU took it. */
  async send<T>(yielder: Yielder, write: () => T): Promise<T> {
    const started = performance.now();
    const sent = checked(this.gpu, "sending it a fine sweep", () => {
      if (!this.hasMesh) this.buffers.write("mesh", this.program.meshValues);
      this.hasMesh = true;
      return write();
    });
    const result = await yielder.waitFor(sent);
    this.sending += performance.now() - started;
    return result;
  }

  /** Has workers start on a batch's table in t, unless it is at hand. */
  prepareTimes(batch: Batch): KeyedTable {
    const { windows } = this.program.plan;
    const key = [batch.firstWindow, windowsInBatch(windows, batch), batch.firstStep, batch.steps].join();
    if (this.timesOnDevice?.key === key) return this.timesOnDevice;
    if (this.timesAhead?.key === key) return this.timesAhead;
    this.timesAhead?.table.abandon();
    this.timesAhead = {
      key,
      table: new TimeTable(this.program.timeFormulas, windows, batch, this.threadLimit),
    };
    return this.timesAhead;
  }

  /** The batch's table in t, once it is on the device. Most runs are one batch, and send it once. */
  async times(batch: Batch, yielder: Yielder): Promise<TimeTable> {
    const started = performance.now();
    const wanted = this.prepareTimes(batch);
    if (wanted === this.timesOnDevice) return wanted.table;
    const parts = await wanted.table.take(yielder);
    this.sending += performance.now() - started;
    await this.send(yielder, () => {
      this.buffers.get("times", wanted.table.bytes);
      let offset = 0;
      for (const part of parts) {
        this.buffers.write("times", part, offset);
        offset += part.byteLength;
      }
    });
    [this.timesOnDevice, this.timesAhead] = [wanted, null];
    return wanted.table;
  }

  dispose(): void {
    this.timesAhead?.table.abandon();
    this.buffers.dispose();
    this.tables.dispose();
    this.slices.dispose();
  }
}
