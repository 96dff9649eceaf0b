import { isOpen } from "../problem/open-spec.ts";
import { parseSpec, type SpecInput } from "../problem/spec.ts";
import { chooseAndSolve } from "./choose/index.ts";
import { withEstimate } from "./estimate/index.ts";
import { iterateParsed } from "./iterate.ts";
import { checkOptions } from "./options.ts";
import type { Result, SolveOptions } from "./result.ts";

/**
 * Solves a spec: by parareal on the grid that it gives, or else on one that is chosen to meet its tolerance.
 * However the run ends, the result's `status` says so.
 * It rejects with an InputError for a bad spec or option, a BackendError if the backend asked for
 * cannot run it, and a StepError if time stepping cannot pass some time.
 */
export async function solve(input: SpecInput, options: SolveOptions = {}): Promise<Result> {
  checkOptions(options);
  const started = performance.now();
  const spec = parseSpec(input);
  return withEstimate(await (isOpen(spec) ? chooseAndSolve : iterateParsed)(spec, options, started), options);
}
