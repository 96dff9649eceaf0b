export { BackendError, InputError, StepError, type StepFault } from "./errors.ts";
export type {
  Iteration,
  IterationEvent,
  Picture,
  ProgressEvent,
  SpeciesPicture,
  Status,
  Timings,
} from "./parareal/events.ts";
export { LIMITS } from "./problem/limits.ts";
export { type PresetName, presetNotes, presets } from "./problem/presets.ts";
export { parseSpec, type Spec, type SpecInput } from "./problem/spec.ts";
export { DataError, readColumnNames, readTable, type TableData } from "./problem/tables/reader/index.ts";
export type { ReadOptions, TableInput, TableSpec } from "./problem/tables/schema.ts";
export type {
  AdapterInfo,
  Backend,
  Chosen,
  Estimate,
  GridNeed,
  Probes,
  RelativeError,
  RelativeEstimate,
  Result,
  Snapshot,
  SolveOptions,
  StartEvent,
} from "./run/result.ts";
export { solve } from "./run/solve.ts";
export type { Arithmetic, Engine, Kernel, Precision } from "./stepping/engine.ts";
export * from "./theory/index.ts";
