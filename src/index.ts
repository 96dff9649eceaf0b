export { BackendError, InputError, StepError, type StepFault } from "./errors.ts";
export { LIMITS } from "./problem/limits.ts";
export { type PresetName, presetNotes, presets } from "./problem/presets.ts";
export { parseSpec, type Spec, type SpecInput } from "./problem/spec.ts";
export { DataError, readColumnNames, readTable, type TableData } from "./problem/tables/reader/index.ts";
export type { ReadOptions, TableInput, TableSpec } from "./problem/tables/schema.ts";
export type {
  AdapterInfo,
  Arithmetic,
  Backend,
  Engine,
  Estimate,
  GridNeed,
  Iteration,
  IterationEvent,
  Kernel,
  Picture,
  Precision,
  Probes,
  ProgressEvent,
  Result,
  Snapshot,
  SolveOptions,
  SpeciesPicture,
  StartEvent,
  Status,
  Timings,
} from "./run/result.ts";
export { solve } from "./run/solve.ts";
export * from "./theory/index.ts";
