import { InputError } from "../errors.ts";
import { KERNELS, PRECISIONS } from "../stepping/engine.ts";
import { BACKENDS, type SolveOptions } from "./result.ts";

const CHOICES = { backend: BACKENDS, precision: PRECISIONS, kernel: KERNELS };
const LISTENERS = ["onStart", "onProgress", "onIteration"] as const;
const NAMES = [
  ...Object.keys(CHOICES),
  "reference",
  "estimate",
  "accuracy",
  "signal",
  "device",
  "threads",
  "picture",
  ...LISTENERS,
];
const LARGEST_PICTURE = 4096;

/** Refuses what a JavaScript caller could pass by mistake, and would otherwise see ignored. */
export function checkOptions(options: SolveOptions): void {
  if (typeof options !== "object" || options === null) throw new InputError("options", "must be an object");
  for (const name of Object.keys(options)) {
    if (!NAMES.includes(name))
      throw new InputError(name, `is not an option; the options are ${NAMES.join(", ")}`);
  }
  for (const [name, choices] of Object.entries<readonly string[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value !== undefined && !choices.includes(value)) {
      throw new InputError(name, `must be one of ${choices.join(", ")}, not ${JSON.stringify(value)}`);
    }
  }
  for (const name of LISTENERS) {
    if (options[name] != null && typeof options[name] !== "function")
      throw new InputError(name, "must be a function");
  }
  if (options.signal && !("aborted" in Object(options.signal)))
    throw new InputError("signal", "must be an AbortSignal");
  if (options.device && !("queue" in Object(options.device)))
    throw new InputError("device", "must be a GPUDevice");
  if (options.accuracy !== undefined && !(Number.isFinite(options.accuracy) && options.accuracy > 0))
    throw new InputError("accuracy", "must be a positive number, such as 1e-6");
  if (options.threads !== undefined) checkCount("threads", options.threads, 1024);
  if (options.picture) {
    checkCount("picture.columns", options.picture.columns, LARGEST_PICTURE);
    checkCount("picture.rows", options.picture.rows, LARGEST_PICTURE);
  }
}

function checkCount(name: string, value: number, most: number): void {
  if (!Number.isInteger(value) || value < 1 || value > most) {
    throw new InputError(name, `must be a whole number from 1 to ${most}`);
  }
}
