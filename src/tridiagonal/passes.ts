import { STORAGE } from "../devices/gpu/buffer-pool.ts";
import { bindBuffers, USAGE } from "../devices/gpu/commands.ts";
import type { SolverPipelines } from "./kernels.ts";
import { FACTORS_PER_ROW, type SolverPlan, THREADS } from "./plan.ts";

/** The fields of `Level` in chunks.wgsl, a word each, and the size of `Row` in factor.wgsl. A test checks both. */
export const LEVEL_FIELDS = [
  "size",
  "chunks",
  "systems",
  "matrices",
  "firstSystem",
  "firstMatrix",
  "skip",
  "depth",
  "zero",
] as const;
export const ROW_BYTES = 36;
/** Some backends want a uniform buffer to be a multiple of 16 bytes. */
const LEVEL_BYTES = 16 * Math.ceil(LEVEL_FIELDS.length / 4);
const WORD = 4;

interface Factors {
  rowExponents: GPUBuffer;
  /** By depth. */
  levels: GPUBuffer[];
}

/** The solver's buffers, and the dispatches over them. Data comes as one binding a batch. */
export class Passes {
  readonly matrixStatus: GPUBuffer;
  readonly systemStatus: GPUBuffer;
  private readonly device: GPUDevice;
  private readonly plan: SolverPlan;
  private readonly working: SolverPipelines;
  private readonly owned: GPUBuffer[] = [];
  private readonly peaks: GPUBuffer;
  /** By batch; a shared matrix has the first alone. */
  private readonly factors: Factors[];
  /** By batch and depth. */
  private readonly uniforms: GPUBuffer[][];
  /** Scratch, by depth. The first and last only fill bindings: level 0 is the caller's, and none follows the top. */
  private readonly rows: GPUBuffer[];
  private readonly values: GPUBuffer[];

  constructor(device: GPUDevice, plan: SolverPlan, working: SolverPipelines) {
    this.device = device;
    this.plan = plan;
    this.working = working;
    const { levels, batches, valueBytes } = plan;
    this.matrixStatus = this.allocate(plan.matrices * WORD, STORAGE);
    this.systemStatus = this.allocate(plan.systems * WORD, STORAGE);
    this.peaks = this.allocate(plan.systems * WORD, USAGE.storage | USAGE.copyTarget);

    this.factors = batches.slice(0, plan.sharedMatrix ? 1 : undefined).map(({ matrices }) => ({
      rowExponents: this.allocate(matrices * levels[0].paddedRows * WORD),
      levels: levels.map(({ paddedRows }) =>
        this.allocate(matrices * paddedRows * FACTORS_PER_ROW * valueBytes),
      ),
    }));
    const scratchSizes = [0, ...levels.slice(1).map(({ size }) => size), 0];
    this.rows = scratchSizes.map((size) =>
      this.allocate(Math.max(size * batches[0].matrices, 1) * ROW_BYTES),
    );
    this.values = scratchSizes.map((size) =>
      this.allocate(Math.max(size * batches[0].systems, 1) * valueBytes),
    );

    this.uniforms = batches.map((batch) =>
      levels.map((level, depth) => {
        const fields = { ...batch, ...level, skip: depth === 0 ? batch.skip : 0, depth, zero: 0 };
        const buffer = this.allocate(LEVEL_BYTES, USAGE.uniform | USAGE.copyTarget);
        device.queue.writeBuffer(
          buffer,
          0,
          Uint32Array.from(LEVEL_FIELDS, (name) => fields[name]),
        );
        return buffer;
      }),
    );
  }

  /** `diagonals` holds the lower, main and upper ones. */
  factor(encoder: GPUCommandEncoder, given: SolverPipelines, diagonals: GPUBufferBinding[][]): void {
    const { plan, rows } = this;
    encoder.clearBuffer(this.matrixStatus);
    const pass = encoder.beginComputePass({ label: "tridiagonal factor" });
    for (const [batch, { rowExponents, levels }] of this.factors.entries()) {
      for (const [depth, factors] of levels.entries()) {
        this.dispatch(pass, given.factor, plan.batches[batch].matrices * plan.levels[depth].chunks, [
          this.uniforms[batch][depth],
          ...diagonals.map((bindings) => bindings[batch]),
          rows[depth],
          rows[depth + 1],
          factors,
          rowExponents,
          this.matrixStatus,
        ]);
      }
    }
    pass.end();
  }

  solve(encoder: GPUCommandEncoder, given: SolverPipelines, data: GPUBufferBinding[]): void {
    const { plan, values, peaks, matrixStatus, systemStatus } = this;
    encoder.clearBuffer(peaks);
    encoder.clearBuffer(systemStatus);
    const pass = encoder.beginComputePass({ label: "tridiagonal solve" });
    for (const [batch, { systems }] of plan.batches.entries()) {
      const { rowExponents, levels } = this.factors[plan.sharedMatrix ? 0 : batch];
      const run = (kernel: "measure" | "reduce" | "substitute", depth: number, ...rest: GPUBuffer[]): void =>
        this.dispatch(pass, (depth ? this.working : given)[kernel], systems * plan.levels[depth].chunks, [
          this.uniforms[batch][depth],
          depth ? values[depth] : data[batch],
          rowExponents,
          peaks,
          ...rest,
        ]);
      const top = levels.length - 1;
      run("measure", 0, matrixStatus, systemStatus);
      for (let depth = 0; depth < top; depth++) run("reduce", depth, levels[depth], values[depth + 1]);
      for (let depth = top; depth >= 0; depth--) {
        run("substitute", depth, levels[depth], values[depth + 1], systemStatus);
      }
    }
    pass.end();
  }

  destroy(): void {
    for (const buffer of this.owned) buffer.destroy();
  }

  private allocate(size: number, usage: number = USAGE.storage): GPUBuffer {
    const buffer = this.device.createBuffer({ label: "tridiagonal", size, usage });
    this.owned.push(buffer);
    return buffer;
  }

  private dispatch(
    pass: GPUComputePassEncoder,
    pipeline: GPUComputePipeline,
    threads: number,
    buffers: (GPUBuffer | GPUBufferBinding)[],
  ): void {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindBuffers(this.device, pipeline, buffers));
    pass.dispatchWorkgroups(Math.ceil(threads / THREADS));
  }
}
