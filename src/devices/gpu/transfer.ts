import { STORAGE } from "./buffer-pool.ts";
import { MAP_READ, USAGE } from "./commands.ts";

/** One call's traffic with the host. It has buffers of its own, so calls may overlap. */
export class Transfer {
  readonly encoder: GPUCommandEncoder;
  private readonly device: GPUDevice;
  private readonly owned: GPUBuffer[] = [];

  constructor(device: GPUDevice) {
    this.device = device;
    this.encoder = device.createCommandEncoder();
  }

  upload(values: Float32Array | Float64Array, usage: number = STORAGE): GPUBuffer {
    const buffer = this.allocate(values.byteLength, usage);
    this.device.queue.writeBuffer(buffer, 0, values);
    return buffer;
  }

  /** Submits the work, and gives what `sources` then hold. The bytes last until `destroy`. */
  finish(sources: GPUBuffer[]): Promise<ArrayBuffer[]> {
    const copies = sources.map((source) => {
      const copy = this.allocate(source.size, USAGE.mapRead | USAGE.copyTarget);
      this.encoder.copyBufferToBuffer(source, 0, copy, 0, source.size);
      return copy;
    });
    this.device.queue.submit([this.encoder.finish()]);
    return Promise.all(copies.map((copy) => copy.mapAsync(MAP_READ).then(() => copy.getMappedRange())));
  }

  destroy(): void {
    for (const buffer of this.owned) buffer.destroy();
  }

  private allocate(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ size, usage });
    this.owned.push(buffer);
    return buffer;
  }
}
