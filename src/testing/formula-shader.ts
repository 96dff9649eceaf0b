import { expect } from "vitest";
import { emitWgsl } from "../codegen/wgsl/formula.ts";
import { UNDEFINED_INPUT } from "../codegen/wgsl/scales.ts";
import { arithmeticSource, splitInto } from "../devices/gpu/arithmetic.ts";
import { bindBuffers, checked, USAGE } from "../devices/gpu/commands.ts";
import { requestGpu } from "../devices/gpu/device.ts";
import { compilePipeline } from "../devices/gpu/pipelines.ts";
import { differentiate } from "../formula/differentiate.ts";
import { compileFormula } from "../formula/evaluate.ts";
import { separate } from "../formula/separate.ts";
import { type Point, parse } from "./formulas.ts";
import { readBack } from "./gpu.ts";
import { unboundBooleans } from "./wgsl-checks.ts";

export interface ShaderOptions {
  precision?: "single" | "double";
  lanes?: 1 | 4;
  parameters?: Record<string, number>;
  valueFactor?: number;
  slopeFactor?: number;
}

export interface Sample {
  value: number;
  slope: number;
  invalid: boolean;
}

function magnitudeOf(values: number[]): number {
  const largest = Math.max(0, ...values.map(Math.abs).filter(Number.isFinite));
  return largest === 0 ? 1 : 2 ** Math.ceil(Math.log2(largest));
}

/** Evaluates a formula in a shader, fed as the fine kernels feed it. The results have their factors taken off. */
export async function runFormula(
  text: string,
  points: Point[],
  options: ShaderOptions = {},
): Promise<Sample[]> {
  const { precision = "double", lanes = 1, parameters = {}, valueFactor = 1, slopeFactor = 1 } = options;
  const tree = parse(text, parameters);
  const { mixed, space, time } = separate([tree, differentiate(tree)]);
  const formula = emitWgsl(mixed[0], mixed[1]);

  const inputs = [parse("u"), ...space, ...time]
    .map(compileFormula)
    .map((input) => points.map((at) => input(...at)));
  const sizes = inputs.map(magnitudeOf);
  const magnitudes = {
    u: sizes[0],
    space: sizes.slice(1, 1 + space.length),
    time: sizes.slice(1 + space.length),
  };
  const constants = formula.constants(magnitudes, { value: valueFactor, slope: slopeFactor });
  const rows = [
    ...inputs.map((row, index) =>
      row.map((value) => (Number.isFinite(value) ? value / sizes[index] : UNDEFINED_INPUT)),
    ),
    ...Array.from(constants, (constant) => points.map(() => constant)),
  ];
  const width = 4 * Math.ceil(points.length / 4);
  const table = new Float32Array((2 * rows.length + 1) * width);
  for (const [row, values] of rows.entries()) {
    for (const [at, value] of values.entries())
      splitInto(table, (2 * row + 1) * width + at, (2 * row + 2) * width + at, value);
  }

  const code = `${arithmeticSource(precision, lanes)}
    @group(0) @binding(0) var<storage, read> table: array<Lanes>;
    @group(0) @binding(1) var<storage, read_write> results: array<Lanes>;
    var<private> at: u32;
    fn width() -> u32 { return arrayLength(&results) / 4u; }
    fn row(index: u32) -> Real {
      return real(table[(2u * index + 1u) * width() + at], table[(2u * index + 2u) * width() + at]);
    }
    fn spaceColumn(index: u32) -> Real { return row(1u + index); }
    fn timeColumn(index: u32) -> Real { return row(${1 + space.length}u + index); }
    fn formulaConstant(index: u32) -> Real { return row(${inputs.length}u + index); }
    ${formula.code}
    @compute @workgroup_size(16) fn main(@builtin(global_invocation_id) id: vec3u) {
      at = min(id.x, width() - 1u);
      opaqueZero = bitcast<u32>(table[0]${lanes === 4 ? ".x" : ""});
      let result = forcing(row(0u));
      results[at] = high(result.checked.value);
      results[width() + at] = low(result.checked.value);
      results[2u * width() + at] = result.slope;
      results[3u * width() + at] = Lanes(result.checked.invalid);
    }`;
  expect(unboundBooleans(code), text).toEqual([]);
  const results = await dispatch(code, table, 4 * width, Math.ceil(width / lanes / 16));
  return points.map((_, at) => ({
    value: (results[at] + results[width + at]) / valueFactor,
    slope: results[2 * width + at] / slopeFactor,
    invalid: results[3 * width + at] !== 0,
  }));
}

async function dispatch(
  code: string,
  table: Float32Array<ArrayBuffer>,
  count: number,
  groups: number,
): Promise<Float32Array> {
  const gpu = await requestGpu();
  const { device } = gpu;
  const pipeline = await compilePipeline(gpu, "formula", code);
  return checked(gpu, "evaluating a formula", async () => {
    const input = device.createBuffer({ size: table.byteLength, usage: USAGE.storage | USAGE.copyTarget });
    const output = device.createBuffer({ size: 4 * count, usage: USAGE.storage | USAGE.copySource });
    const staging = device.createBuffer({ size: 4 * count, usage: USAGE.mapRead | USAGE.copyTarget });
    device.queue.writeBuffer(input, 0, table);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindBuffers(device, pipeline, [input, output]));
    pass.dispatchWorkgroups(groups);
    pass.end();
    const bytes = await readBack(device, encoder, output, staging);
    for (const buffer of [input, output, staging]) buffer.destroy();
    return new Float32Array(bytes);
  });
}
