import { StepError } from "../errors.ts";
import type { Arithmetic } from "../stepping/engine.ts";
import type { Recorded } from "../stepping/recording.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import type { Backends } from "./backends.ts";
import { Clock } from "./clock.ts";
import { coarsePropagator } from "./coarse.ts";
import { barelyPassable, Diagnosis, initialRates, type ReactionRates } from "./diagnosis.ts";
import type { Iteration, Status, WatchOptions } from "./events.ts";
import { FinePropagator } from "./fine.ts";
import { Increments } from "./increments.ts";
import { Iterate } from "./iterate.ts";
import { Monitor } from "./monitor.ts";
import { parareal } from "./parareal.ts";
import type { RunPlan } from "./plan.ts";
import { PrecisionSchedule } from "./precision.ts";
import { type Reference, stepSequentially } from "./sequential.ts";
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
  /** On the solution, if one was reached; otherwise on the initial state. */
  rates: ReactionRates;
  warnings: string[];
}

/** Puts the parts of one run together, and runs it from the guess to the verdict. */
export async function runParareal(
  plan: RunPlan,
  backends: Backends,
  settings: RunSettings,
): Promise<RunOutcome> {
  const { yielder, prediction } = settings;
  const U = new Iterate(plan);
  const services = {
    clock: new Clock(yielder, settings.onProgress),
    diagnosis: new Diagnosis(plan, backends, yielder),
    increments: new Increments(U.scale),
    coarse: coarsePropagator(plan),
  };
  const { clock, diagnosis, increments, coarse } = services;
  const fine = new FinePropagator(plan, backends, new PrecisionSchedule(plan, prediction.rate), services);
  const monitor = new Monitor(plan, { U, fine, ...services }, prediction, settings.onIteration);

  clock.timings.setup = settings.setup ?? 0;

  let status: Status;
  let rates = initialRates(plan);
  try {
    if (settings.reference)
      monitor.reference = await clock.time("reference", () =>
        stepReference(plan, backends, clock, diagnosis),
      );
    await yielder.pause();
    status = await parareal(plan, U, fine, coarse, monitor);
    const reached = await diagnosis.inspect(monitor.reference?.edges ?? U);
    if (status === "converged" || monitor.reference) rates = reached;
  } catch (error) {
    if (error instanceof StepError) error.iterations = monitor.iterations;
    if (!(error instanceof Cancelled)) throw error;
    status = "cancelled";
  }

  const rescue = "The kernel failed in some windows, which were stepped by the plain, slower method instead.";
  return {
    status,
    iterations: monitor.iterations,
    final: monitor.final,
    scale: increments.scale.overall,
    recorded: status === "cancelled" || fine.arithmetic === null ? [] : fine.steps.outputs,
    sweeps: fine.sweeps,
    timings: clock.timings,
    rates,
    warnings: [...coarse.warnings, ...(fine.hasRescued ? [rescue] : [])],
  };
}

async function stepReference(
  plan: RunPlan,
  backends: Backends,
  clock: Clock,
  diagnosis: Diagnosis,
): Promise<Reference> {
  for (const sweeper of new Set([backends.host(), backends.plain()])) {
    const reference = await stepSequentially(plan, sweeper, clock.yielder, clock.progress("reference"));
    if (reference) return reference;
  }
  await diagnosis.check();
  throw barelyPassable(null);
}
