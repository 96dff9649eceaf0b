import { USAGE } from "../devices/gpu/commands.ts";
import { InputError } from "../errors.ts";
import type { SolverPlan, SolverSettings, SystemBatch } from "./plan.ts";
import type { DeviceValues, HostValues, TridiagonalOptions } from "./types.ts";

const OPTIONS = ["size", "systems", "sharedMatrix", "precision", "device"];

/** The part of the plan that an argument holds values for. */
export interface ArgumentExtent {
  unit: "matrix" | "system";
  count: number;
  /** Each with the number of values that it takes. */
  batches: (SystemBatch & { length: number })[];
}

export function extentOf(
  { size, matrices, systems, batches }: SolverPlan,
  unit: ArgumentExtent["unit"],
): ArgumentExtent {
  const count = unit === "matrix" ? matrices : systems;
  const used = batches.filter(({ firstSystem }) => firstSystem < count);
  return {
    unit,
    count,
    batches: used.map((batch) => ({ ...batch, length: Math.min(batch.systems, count) * size })),
  };
}

export function readSettings(options: TridiagonalOptions): SolverSettings {
  if (typeof options !== "object" || options === null) {
    throw new InputError("options", "expected an object, such as { size: 100 }");
  }
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new InputError(unknown, `no such option; there are ${OPTIONS.join(", ")}`);
  const { size, systems = 1, sharedMatrix = false, precision = "double" } = options;
  for (const [name, count] of Object.entries({ size, systems })) {
    if (!Number.isInteger(count) || count < 1) {
      throw new InputError(name, `expected a whole number from 1 up, not ${JSON.stringify(count)}`);
    }
  }
  if (typeof sharedMatrix !== "boolean") throw new InputError("sharedMatrix", "expected true or false");
  if (precision !== "single" && precision !== "double") {
    throw new InputError("precision", `expected "single" or "double", not ${JSON.stringify(precision)}`);
  }
  return { size, systems, sharedMatrix, precision };
}

export function readHostValues(
  name: string,
  values: HostValues,
  size: number,
  { unit, count }: ArgumentExtent,
): Float32Array | Float64Array {
  const typed = values instanceof Float32Array || values instanceof Float64Array;
  if (!typed && !(Array.isArray(values) && values.every((value) => typeof value === "number"))) {
    throw new InputError(
      name,
      "expected a Float32Array, a Float64Array or a flat array of numbers; GPU buffers go to encodeFactor and encodeSolve",
    );
  }
  if (values.length !== count * size) {
    let hint = "";
    if (unit === "matrix" && values.length === size) hint = "; for one matrix in all, set sharedMatrix";
    if (unit === "matrix" && values.length === count * (size - 1)) {
      hint = "; pad each lower diagonal with a zero in front, and each upper one with a zero behind";
    }
    throw new InputError(
      name,
      `expected ${count * size} values (${size} a ${unit}), not ${values.length}${hint}`,
    );
  }
  return typed ? values : Float64Array.from(values);
}

/** One binding a batch. */
export function readDeviceValues(
  name: string,
  values: DeviceValues,
  { size, precision, valueBytes }: SolverPlan,
  { count, batches }: ArgumentExtent,
  { minStorageBufferOffsetAlignment: alignment }: GPUSupportedLimits,
): GPUBufferBinding[] {
  const { buffer = values as GPUBuffer, offset = 0 } = (values ?? {}) as Partial<GPUBufferBinding>;
  if (typeof buffer?.usage !== "number") {
    throw new InputError(name, "expected a GPUBuffer or { buffer, offset }; arrays go to factor and solve");
  }
  if (!(buffer.usage & USAGE.storage)) throw new InputError(name, "create the buffer with STORAGE usage");
  if (offset < 0 || offset % alignment !== 0) {
    throw new InputError(name, `the offset must be a multiple of ${alignment} bytes, not ${offset}`);
  }
  const bytes = count * size * valueBytes;
  if (offset + bytes > buffer.size) {
    throw new InputError(
      name,
      `expected ${bytes} bytes (${valueBytes} a value in ${precision}), but the buffer has ${Math.max(buffer.size - offset, 0)}`,
    );
  }
  return batches.map(({ alignedStart, skip, length }) => ({
    buffer,
    offset: offset + alignedStart * valueBytes,
    size: (skip + length) * valueBytes,
  }));
}
