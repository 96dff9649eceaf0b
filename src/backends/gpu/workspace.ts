import { USAGE } from "../../gpu/commands.ts";
import type { Gpu } from "../../gpu/device.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import { type MeshTable, tabulateMesh } from "./mesh-table.ts";
import { type Batch, type TimeTable, tabulateTimes } from "./tables.ts";

const STORAGE = USAGE.storage | USAGE.copySource | USAGE.copyTarget;

const USAGES = {
  parameters: STORAGE,
  mesh: STORAGE,
  times: STORAGE,
  states: STORAGE,
  scratch: STORAGE,
  frames: STORAGE,
  reports: STORAGE,
  saved: STORAGE,
  staging: USAGE.mapRead | USAGE.copyTarget,
  timestamps: USAGE.query | USAGE.copySource,
};

export type BufferName = keyof typeof USAGES;

/** Large enough for one element of any binding. */
const SMALLEST_BUFFER = 512;

/** The buffers and tables of one run, which all of its kernels and sweeps share. */
export class Workspace {
  readonly gpu: Gpu;
  readonly mesh: MeshTable;
  private readonly plan: ScalarPlan;
  private readonly buffers = new Map<BufferName, GPUBuffer>();
  private packed = new Float32Array(0);
  private times: { key: string; table: TimeTable } | null = null;
  private queries: GPUQuerySet | undefined;

  constructor(gpu: Gpu, plan: ScalarPlan) {
    this.gpu = gpu;
    this.plan = plan;
    this.mesh = tabulateMesh(plan);
  }

  /** The named buffer. One that has to grow loses its contents. */
  buffer(name: BufferName, bytes: number = 0): GPUBuffer {
    const existing = this.buffers.get(name);
    if (existing && existing.size >= bytes) return existing;
    existing?.destroy();
    const size = Math.max(bytes, name === "mesh" ? this.mesh.values.byteLength : 0, SMALLEST_BUFFER);
    const buffer = this.gpu.device.createBuffer({ label: name, size, usage: USAGES[name] });
    this.buffers.set(name, buffer);
    if (name === "mesh") this.gpu.device.queue.writeBuffer(buffer, 0, this.mesh.values);
    return buffer;
  }

  upload(name: BufferName, values: Float32Array<ArrayBuffer>, offset: number = 0): void {
    this.gpu.device.queue.writeBuffer(this.buffer(name, offset + values.byteLength), offset, values);
  }

  /** Host memory to pack states in. */
  packingSpace(length: number): Float32Array<ArrayBuffer> {
    if (this.packed.length < length) this.packed = new Float32Array(length);
    return this.packed.subarray(0, length);
  }

  /** The batch's table, on the device too. Most runs are one batch, and tabulate it once. */
  timeTable(batch: Batch): TimeTable {
    const key = JSON.stringify(batch);
    if (this.times?.key !== key) {
      this.times = { key, table: tabulateTimes(this.plan, batch) };
      this.upload("times", this.times.table.values);
    }
    return this.times.table;
  }

  querySet(): GPUQuerySet {
    this.queries ??= this.gpu.device.createQuerySet({ type: "timestamp", count: 2 });
    return this.queries;
  }

  dispose(): void {
    for (const buffer of this.buffers.values()) buffer.destroy();
    this.buffers.clear();
    this.queries?.destroy();
  }
}
