import source from "../../../../shaders/fine/packing.wgsl?raw";
import exponents from "../../../../shaders/tridiagonal/exponents.wgsl?raw";
import float64 from "../../../../shaders/tridiagonal/format-f64.wgsl?raw";
import { arithmeticSource } from "../../../devices/gpu/arithmetic.ts";
import { bindBuffers } from "../../../devices/gpu/commands.ts";
import type { Load, Passes } from "../kernel.ts";
import { PACKING, PACKING_BINDINGS } from "../layouts.ts";
import type { FineProgram } from "./program.ts";

const THREADS = 64;

export const PACKING_SOURCE: string = [
  `const THREADS = ${THREADS};`,
  arithmeticSource("double", 1),
  exponents,
  float64,
  source,
].join("\n");

/** Moves levels to a line's kernel and back. The device converts them, and the host only copies. */
export interface Packer extends Pick<Passes, "encodeResults" | "readResults"> {
  /** Comes first, and once. */
  encodePacking(encoder: GPUCommandEncoder): void;
}

export function sendLevels(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  { plan: { space, order }, changes, parts, isDirect }: FineProgram,
  windowsPerTile: number,
  { workspace: { buffers }, windows, places }: Load,
): Packer {
  const wordsPerWindow = 1 + space.species.length;
  const words = new Int32Array(PACKING.windows + places * wordsPerWindow);
  words[PACKING.isPacking] = 1;
  words[PACKING.entries] = space.size;
  words[PACKING.nodes] = space.size / space.species.length;
  words[PACKING.levels] = order;
  words[PACKING.changes] = changes;
  words[PACKING.parts] = parts;
  words[PACKING.isDirect] = Number(isDirect);
  words[PACKING.windowsPerTile] = windowsPerTile;

  const { length, byteLength } = windows[0].levels;
  let first = windows[0];
  for (const [position, { index, place, job, scales }] of windows.entries()) {
    const scaleExponents = scales.map((scale) => Math.round(Math.log2(scale)));
    words.set([job.to - job.from, ...scaleExponents], PACKING.windows + place * wordsPerWindow);
    // Windows that are neighbours in the sweep go in one write.
    if (windows[position + 1]?.index === index + 1) continue;
    const { buffer, byteOffset } = first.levels;
    const together = new Float64Array(buffer, byteOffset, (index + 1 - first.index) * length);
    buffers.write("levels", together, first.place * byteLength);
    first = windows[position + 1];
  }
  buffers.write("packing", words);

  const bound = PACKING_BINDINGS.map((name) => buffers.get(name));
  const encode = (encoder: GPUCommandEncoder): void => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindBuffers(device, pipeline, bound));
    pass.dispatchWorkgroups(Math.ceil(space.size / THREADS), places / windowsPerTile, windowsPerTile);
    pass.end();
  };
  return {
    encodePacking(encoder) {
      encode(encoder);
      encoder.clearBuffer(buffers.get("packing"), 4 * PACKING.isPacking, 4);
    },
    // Unpacking leaves the kernel's states as they are, so further slices may follow it.
    encodeResults(encoder) {
      encode(encoder);
      return [{ buffer: buffers.get("levels"), offset: 0, size: places * byteLength }];
    },
    readResults(bytesOf, positions) {
      const bytes = bytesOf(0);
      for (const k of positions)
        windows[k].levels.set(new Float64Array(bytes, windows[k].place * byteLength, length));
    },
  };
}
