import { BackendChoice } from "./backends/choice.ts";
import { checkOptions } from "./options.ts";
import { Loop } from "./parareal/loop.ts";
import { planRun } from "./parareal/sweeper.ts";
import { endingWarnings, forecast, reactionWarnings } from "./parareal/warnings.ts";
import { parseSpec, type SpecInput } from "./problem/spec.ts";
import type { Result, SolveOptions } from "./run.ts";
import { Yielder } from "./yielder.ts";

/**
 * Solves a spec by parareal. However the iteration ends, the result's `status` says so.
 * It rejects with an InputError for a bad spec or option, a BackendError if the backend asked for
 * cannot run it, and a StepError if time stepping cannot pass some time.
 */
export async function solve(input: SpecInput, options: SolveOptions = {}): Promise<Result> {
  const started = performance.now();
  checkOptions(options);
  const spec = parseSpec(input);
  const plan = planRun(spec, options.picture);
  const { model, windows } = plan;
  const { prediction, warnings: forewarnings } = forecast(plan);
  const backends = new BackendChoice(plan, options);
  try {
    await backends.open();
    const loop = new Loop(plan, backends, new Yielder(options.signal), options, prediction.rate);
    const warnings = (): string[] => [
      ...backends.warnings,
      ...forewarnings,
      ...reactionWarnings(plan, loop.slopes),
    ];
    options.onStart?.({ ...backends.engine, windows: windows.count, prediction, warnings: warnings() });
    loop.timings.setup = performance.now() - started;

    const status = await loop.run(options.reference === true);
    const { engine } = backends;
    return {
      version: 1,
      status,
      ...engine,
      iterations: loop.iterations,
      x: Array.from(model.x),
      final: Array.from(loop.final),
      exactError: loop.iterations.length > 0 ? model.exactError(loop.final) : null,
      scale: loop.scale,
      windows: windows.count,
      sweeps: loop.sweeps,
      prediction,
      warnings: [
        ...warnings(),
        ...endingWarnings(spec, status, engine.precision, loop.iterate.coarse.wasSplit),
      ],
      timings: { ...loop.timings, total: performance.now() - started },
      spec,
    };
  } finally {
    backends.dispose();
  }
}
