import { initialRates, type ReactionRates } from "../parareal/diagnosis.ts";
import { runParareal } from "../parareal/run-parareal.ts";
import { parseSpec, type Spec, type SpecInput } from "../problem/spec.ts";
import { coverageWarnings } from "../problem/tables/coverage.ts";
import { speciesBlock } from "../space/norms.ts";
import { Yielder } from "../yielder.ts";
import { endingWarnings, forecast, hasGainedNothing, reactionWarnings, specWarnings } from "./advice.ts";
import { BackendChoice } from "./backends.ts";
import { bySpecies } from "./output.ts";
import { prepareRun } from "./prepare.ts";
import type { Result, SolveOptions } from "./result.ts";

/** Solves by parareal a spec that gives its whole grid. */
export async function iterate(input: SpecInput, options: SolveOptions): Promise<Result> {
  const started = performance.now();
  return iterateParsed(parseSpec(input), options, started);
}

export async function iterateParsed(spec: Spec, options: SolveOptions, started: number): Promise<Result> {
  const yielder = new Yielder(options.signal);
  const { plan, warnings: cautions } = await prepareRun(spec, options.picture, yielder);
  const { space, windows } = plan;
  const { prediction, warnings: forewarnings } = forecast(plan);
  const strayTables = coverageWarnings(spec);
  const misreadings = specWarnings(spec);
  const backends = new BackendChoice(plan, options, yielder);
  const warnings = (rates: ReactionRates): string[] => [
    ...backends.warnings,
    ...misreadings,
    ...forewarnings,
    ...cautions,
    ...strayTables,
    ...reactionWarnings(plan, rates),
  ];
  try {
    await backends.open();
    const rates = (await yielder.unlessCancelled(initialRates(plan))) ?? {
      decayPerWindow: 0,
      growthPerStep: 0,
    };
    options.onStart?.({
      ...backends.engine,
      windows: windows.count,
      prediction,
      warnings: warnings(rates),
    });
    const setup = performance.now() - started;

    const outcome = await runParareal(plan, backends, { ...options, yielder, prediction, setup });
    const { status, iterations, final, timings } = outcome;
    const { engine } = backends;
    const iterated = performance.now();
    const profile = (species: number): number[] => space.listed(speciesBlock(space, final, species));
    return {
      version: 1,
      status,
      gainedNothing: hasGainedNothing(plan, outcome),
      ...engine,
      iterations,
      x: Array.from(space.x),
      ...(space.y && { y: Array.from(space.y) }),
      final: profile(0),
      species: bySpecies(space, profile),
      ...plan.output.results(outcome.recorded),
      exactError: iterations.length > 0 ? space.exactError(final) : null,
      scale: outcome.scale,
      windows: windows.count,
      sweeps: outcome.sweeps,
      prediction,
      warnings: [
        ...warnings(outcome.rates ?? rates),
        ...outcome.warnings,
        ...endingWarnings(plan, outcome, engine.precision),
      ],
      timings: {
        ...timings,
        output: timings.output + performance.now() - iterated,
        wait: yielder.waited,
        total: performance.now() - started,
      },
      spec,
    };
  } finally {
    backends.dispose();
  }
}
