import direct from "../../shaders/tridiagonal/access-direct.wgsl?raw";
import tiled from "../../shaders/tridiagonal/access-tiled.wgsl?raw";
import chunks from "../../shaders/tridiagonal/chunks.wgsl?raw";
import exponents from "../../shaders/tridiagonal/exponents.wgsl?raw";
import factor from "../../shaders/tridiagonal/factor.wgsl?raw";
import f32 from "../../shaders/tridiagonal/format-f32.wgsl?raw";
import f64 from "../../shaders/tridiagonal/format-f64.wgsl?raw";
import pair from "../../shaders/tridiagonal/format-pair.wgsl?raw";
import measure from "../../shaders/tridiagonal/measure.wgsl?raw";
import reduce from "../../shaders/tridiagonal/reduce.wgsl?raw";
import substitute from "../../shaders/tridiagonal/substitute.wgsl?raw";
import sweep from "../../shaders/tridiagonal/sweep.wgsl?raw";
import values from "../../shaders/tridiagonal/values.wgsl?raw";
import { arithmeticSource } from "../devices/gpu/arithmetic.ts";
import type { Gpu } from "../devices/gpu/device.ts";
import { compilePipeline } from "../devices/gpu/pipelines.ts";
import { arithmeticFault } from "../devices/gpu/self-test.ts";
import { BackendError } from "../errors.ts";
import { FACTORS_PER_ROW, RUN, type SolverPlan, THREADS } from "./plan.ts";
import { SYSTEM_STATUSES } from "./types.ts";

const CONSTANTS = [
  ...Object.entries({ RUN, THREADS, FACTORS_PER_ROW }),
  ...SYSTEM_STATUSES.map((status, code) => [status.toUpperCase().replace("-", "_"), code]),
]
  .map(([name, value]) => `const ${name} = ${value}u;`)
  .join("\n");

const FORMATS = { f32, f64, pair };

/** How values lie in a buffer. */
export type ValueFormat = keyof typeof FORMATS;

/** The passes over values in one format. */
export type SolverPipelines = Record<"factor" | "measure" | "reduce" | "substitute", GPUComputePipeline>;

export async function compileKernels(
  gpu: Gpu,
  { precision, valueBytes }: SolverPlan,
  format: ValueFormat,
): Promise<SolverPipelines> {
  const fault = await arithmeticFault(gpu);
  if (fault && precision === "double") {
    throw new BackendError(`Cannot solve in double: ${fault}. Precision "single" still works.`);
  }
  const access = gpu.adapter.software ? direct : tiled;
  const code = (arithmetic: SolverPlan["precision"], ...parts: string[]): string =>
    [CONSTANTS, arithmeticSource(arithmetic, 1), chunks, exponents, FORMATS[format], ...parts].join("\n");
  const factorWords = `const WORDS_PER_FACTOR = ${valueBytes / Float32Array.BYTES_PER_ELEMENT}u;`;
  const pipelines = await Promise.all([
    // In f32 a long Laplacian cannot be told from a singular one, so `single` too factors in two-float.
    compilePipeline(gpu, "tridiagonal factor", code(fault ? "single" : "double", factorWords, factor)),
    compilePipeline(gpu, "tridiagonal measure", code(precision, values, access, measure)),
    compilePipeline(gpu, "tridiagonal reduce", code(precision, values, access, sweep, reduce)),
    compilePipeline(gpu, "tridiagonal substitute", code(precision, values, access, sweep, substitute)),
  ]);
  return { factor: pipelines[0], measure: pipelines[1], reduce: pipelines[2], substitute: pipelines[3] };
}
