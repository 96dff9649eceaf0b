import source from "../../../shaders/fine/packing.wgsl?raw";
import exponents from "../../../shaders/tridiagonal/exponents.wgsl?raw";
import float64 from "../../../shaders/tridiagonal/format-f64.wgsl?raw";
import { arithmeticSource } from "../../devices/gpu/arithmetic.ts";
import type { BufferPool } from "../../devices/gpu/buffer-pool.ts";
import { bindBuffers } from "../../devices/gpu/commands.ts";
import type { Gpu } from "../../devices/gpu/device.ts";
import { compilePipeline } from "../../devices/gpu/pipelines.ts";
import type { BufferRange } from "../../devices/gpu/slices.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import { PACKING, PACKING_BINDINGS } from "./layouts.ts";

const THREADS = 64;

export const PACKING_SOURCE: string = [
  `const THREADS = ${THREADS};`,
  arithmeticSource("double", 1),
  exponents,
  float64,
  source,
].join("\n");

export function compilePacking(gpu: Gpu): Promise<GPUComputePipeline> {
  return compilePipeline(gpu, "packing", PACKING_SOURCE);
}

/** How a kernel keeps a run's states: see states.wgsl. */
export interface StateFormat {
  plan: RunPlan;
  changes: number;
  parts: number;
  isDirect: boolean;
}

/** Which tiles of `states` a launch uses. A place is a window's index within them. */
export interface Tiles {
  windowsPerTile: number;
  first: number;
  count: number;
}

type Buffers = Pick<BufferPool<(typeof PACKING_BINDINGS)[number]>, "get" | "write">;

/** Moves the levels of a launch's windows to a kernel and back. The device converts them, and the host only copies. */
export class Packer {
  private readonly gpu: Gpu;
  private readonly pipeline: GPUComputePipeline;
  private readonly buffers: Buffers;
  private readonly tiles: Tiles;
  private readonly words: Int32Array;
  private readonly wordsPerWindow: number;
  private readonly windowLength: number;
  private readonly places: number;

  constructor(gpu: Gpu, pipeline: GPUComputePipeline, buffers: Buffers, format: StateFormat, tiles: Tiles) {
    const { space, windows } = format.plan;
    this.gpu = gpu;
    this.pipeline = pipeline;
    this.buffers = buffers;
    this.tiles = tiles;
    this.places = tiles.count * tiles.windowsPerTile;
    this.windowLength = windows.order * space.size;
    this.wordsPerWindow = 1 + space.species.length;
    const words = new Int32Array(PACKING.windows + this.places * this.wordsPerWindow);
    words[PACKING.isPacking] = 1;
    words[PACKING.entries] = space.size;
    words[PACKING.nodes] = space.size / space.species.length;
    words[PACKING.levels] = windows.order;
    words[PACKING.changes] = format.changes;
    words[PACKING.parts] = format.parts;
    words[PACKING.isDirect] = Number(format.isDirect);
    words[PACKING.windowsPerTile] = tiles.windowsPerTile;
    words[PACKING.firstTile] = tiles.first;
    this.words = words;
  }

  /** Names a window that will take `steps`, with the power of two by which each species is divided. */
  enter(place: number, steps: number, scales: number[]): void {
    const exponents = scales.map((scale) => Math.round(Math.log2(scale)));
    this.words.set([steps, ...exponents], PACKING.windows + place * this.wordsPerWindow);
  }

  /** Sends the levels of consecutive windows from `firstPlace` on. */
  send(levels: Float64Array, firstPlace: number): void {
    const { buffers, windowLength } = this;
    buffers.get("levels", this.places * windowLength * levels.BYTES_PER_ELEMENT);
    buffers.write("levels", levels, firstPlace * windowLength * levels.BYTES_PER_ELEMENT);
    buffers.write("packing", this.words);
  }

  /** After `send`, once: records the packing of the windows that were entered. */
  encodePacking(encoder: GPUCommandEncoder): void {
    this.encode(encoder);
    encoder.clearBuffer(this.buffers.get("packing"), 4 * PACKING.isPacking, 4);
  }

  /** After that: records the unpacking, which leaves the kernel's states as they are. Returns what to read back. */
  encodeUnpacking(encoder: GPUCommandEncoder): BufferRange {
    this.encode(encoder);
    const size = this.places * this.windowLength * Float64Array.BYTES_PER_ELEMENT;
    return { buffer: this.buffers.get("levels"), offset: 0, size };
  }

  /** A window's levels, among the bytes that were read back. */
  levelsAt(bytes: ArrayBuffer, place: number): Float64Array {
    return new Float64Array(
      bytes,
      place * this.windowLength * Float64Array.BYTES_PER_ELEMENT,
      this.windowLength,
    );
  }

  private encode(encoder: GPUCommandEncoder): void {
    const { pipeline, tiles } = this;
    const buffers = PACKING_BINDINGS.map((name) => this.buffers.get(name));
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindBuffers(this.gpu.device, pipeline, buffers));
    pass.dispatchWorkgroups(
      Math.ceil(this.words[PACKING.entries] / THREADS),
      tiles.count,
      tiles.windowsPerTile,
    );
    pass.end();
  }
}
