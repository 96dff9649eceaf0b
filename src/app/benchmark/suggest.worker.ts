import type { Spec } from "../../problem/spec.ts";
import type { MachineOptions } from "../../studies/costs/probes.ts";
import { type Suggestion, suggestSettings } from "../../studies/costs/suggest.ts";
import { serveTask } from "../ui/task-worker.ts";

export interface Question {
  spec: Spec;
  options: Pick<MachineOptions, "backend" | "precision" | "kernel">;
}

serveTask<Question, number, Suggestion>(({ spec, options: { backend, precision, kernel } }, emit, signal) =>
  suggestSettings(spec, { backend, precision, kernel, signal }, emit),
);
