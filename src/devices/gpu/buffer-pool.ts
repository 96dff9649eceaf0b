import { USAGE } from "./commands.ts";

/** A buffer that shaders may bind, and the host may fill and copy from. */
export const STORAGE: number = USAGE.storage | USAGE.copySource | USAGE.copyTarget;

/** Large enough for one element of any binding, so that an unused buffer can still be bound. */
const SMALLEST_BUFFER = 512;

/** Named buffers that are made when first asked for, grow on demand, and are freed together. */
export class BufferPool<Name extends string> {
  private readonly device: GPUDevice;
  private readonly usages: Partial<Record<Name, number>>;
  private readonly buffers = new Map<Name, GPUBuffer>();

  /** `usages` lists the buffers that are not for `STORAGE`. */
  constructor(device: GPUDevice, usages: Partial<Record<Name, number>> = {}) {
    this.device = device;
    this.usages = usages;
  }

  /** The named buffer, of `bytes` at least. One that has to grow loses its contents. */
  get(name: Name, bytes: number = 0): GPUBuffer {
    const existing = this.buffers.get(name);
    if (existing && existing.size >= bytes) return existing;
    existing?.destroy();
    const size = Math.max(bytes, SMALLEST_BUFFER);
    const buffer = this.device.createBuffer({ label: name, size, usage: this.usages[name] ?? STORAGE });
    this.buffers.set(name, buffer);
    return buffer;
  }

  /** Queues a copy of `values`, which the caller may then reuse, to `offset` bytes into the buffer. */
  write(name: Name, values: ArrayBufferView, offset: number = 0): void {
    const buffer = this.get(name, offset + values.byteLength);
    // Deno panics on an empty array.
    if (values.byteLength === 0) return;
    this.device.queue.writeBuffer(buffer, offset, values.buffer, values.byteOffset, values.byteLength);
  }

  /** The bytes of all buffers together. */
  get size(): number {
    return [...this.buffers.values()].reduce((sum, { size }) => sum + size, 0);
  }

  dispose(): void {
    for (const buffer of this.buffers.values()) buffer.destroy();
    this.buffers.clear();
  }
}
