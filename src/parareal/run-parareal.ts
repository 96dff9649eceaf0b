import { StepError } from "../errors.ts";
import { speciesNorms } from "../space/norms.ts";
import type { Arithmetic } from "../stepping/engine.ts";
import type { Recorded } from "../stepping/recording.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import type { Backends } from "./backends.ts";
import { Clock } from "./clock.ts";
import { cancellable, coarsePropagator } from "./coarse.ts";
import { Diagnosis, type ReactionRates } from "./diagnosis.ts";
import type { Iteration, Status, WatchOptions } from "./events.ts";
import { FinePropagator } from "./fine.ts";
import { Iterate } from "./iterate.ts";
import { Monitor } from "./monitor.ts";
import { parareal } from "./parareal.ts";
import type { RunPlan } from "./plan.ts";
import { Reporter } from "./reporter.ts";
import { hostStore } from "./states.ts";
import type { RateEstimate } from "./stopping.ts";

export interface RunSettings extends Pick<WatchOptions, "reference" | "onProgress" | "onIteration"> {
  yielder: Yielder;
  prediction: RateEstimate;
  /** The milliseconds that the run has taken before this. */
  setup?: number;
}

export interface RunOutcome {
  status: Status;
  iterations: Iteration[];
  /** The last finished iterate at the end time, and its largest norm. */
  final: Float64Array;
  scale: number;
  /** From the last sweep; none if there was no sweep, or it was cut short. */
  recorded: Recorded[];
  sweeps: Record<Arithmetic, number>;
  timings: Clock["timings"];
  /** On the solution; null if none was reached. */
  rates: ReactionRates | null;
  warnings: string[];
}

/** Puts the parts of one run together, and runs it from the guess to the verdict. */
export async function runParareal(
  plan: RunPlan,
  backends: Backends,
  settings: RunSettings,
): Promise<RunOutcome> {
  const { yielder, prediction } = settings;
  const { space, windows, method, history } = plan;
  const started = performance.now();
  const store = hostStore(windows.levels, space.size, (state) => speciesNorms(space, state));
  const U = new Iterate(store, windows.count, method.relaxation);
  U.at(0).set(history.subarray(0, windows.levels * space.size));
  U.accept(0);
  await U.measureScale();

  const clock = new Clock(yielder, settings.onProgress);
  const diagnosis = new Diagnosis(plan, backends, clock);
  const coarse = coarsePropagator(plan);
  const fine = new FinePropagator(plan, prediction.rate, { backends, clock, diagnosis, coarse });
  const reporter = new Reporter(plan, clock, settings.onIteration);
  const monitor = new Monitor(U, fine, clock, {
    ...method,
    prediction,
    needsInterior: fine.steps.outputs.length > 0,
    report: (k, increment) => clock.time("output", () => reporter.report(U, fine, k, increment)),
    hasOverflowed: () => coarse.fault === "overflow",
  });
  let rates: ReactionRates | null = null;
  clock.timings.setup = (settings.setup ?? 0) + performance.now() - started;

  let status: Status;
  try {
    const reference = settings.reference ? await diagnosis.check("reference") : null;
    reporter.reference = reference;
    await yielder.pause();
    status = await parareal(U, fine, cancellable(coarse, yielder), monitor);
    // A coarse step may fail for its length alone. Fine steps that reach the end clear the problem of blame.
    if (coarse.fault && status !== "converged") await diagnosis.check();
    const reached = await clock.time("diagnosis", () =>
      diagnosis.inspect((n) => reference?.edges.state(n) ?? U.read(n)),
    );
    if (status === "converged" || reference) rates = reached;
  } catch (error) {
    if (error instanceof StepError) error.iterations = reporter.iterations;
    if (!(error instanceof Cancelled)) throw error;
    status = "cancelled";
  }

  const rescue = "The kernel failed in some windows, which were stepped by the plain, slower method instead.";
  return {
    status,
    iterations: reporter.iterations,
    final: reporter.final,
    scale: U.scale.overall,
    recorded: status === "cancelled" || fine.arithmetic === null ? [] : fine.steps.outputs,
    sweeps: fine.sweeps,
    timings: clock.timings,
    rates,
    warnings: [...coarse.warnings, ...(fine.hasRescued ? [rescue] : [])],
  };
}
