import { useLayoutEffect } from "preact/hooks";
import type { ProgressEvent, Status } from "../../parareal/events.ts";
import { isOpen } from "../../problem/open-spec.ts";
import { isPlane, listedNodes } from "../../problem/plane.ts";
import { windowsOf } from "../../problem/schedule.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import { choseSequence, type Result, type StartEvent } from "../../run/result.ts";
import { messageOf } from "../ui/format.ts";
import { createStore } from "../ui/store.ts";
import { createTask } from "../ui/task.ts";
import type { Failure, Outcome, Report, Step } from "./messages.ts";
import { isCostly, type Job, keyOf, withUsualSizes } from "./setup.ts";
import type { EstimateOrder, Order } from "./solve.worker.ts";

/** Each keystroke may be a new shader, so a change waits this long for the next. */
const SETTLE_MILLISECONDS = 150;
/** Iterations can come faster than they can be drawn. */
const REDRAW_MILLISECONDS = 50;
const PICTURE = { columns: 160, rows: 384 };
/** A plane's film, at most. Its values are those of all species, and let a dozen iterations be kept. */
const FILM = { columns: 129, rows: 96, values: 1.4e6, leastRowsAWindow: 4 };
/** Past this many values in a run's frames, only the newest iteration gets another. */
const KEPT_VALUES = { line: 2 ** 23, plane: 2 ** 24 };

export interface Run {
  job: Job;
  /** The job's spec and, once the run has ended, whatever was chosen for it. */
  spec: Spec;
  /** `waiting`: for the user to allow a costly run. */
  status: Status | "waiting" | "running" | "error";
  start: StartEvent | null;
  progress: ProgressEvent | null;
  steps: Step[];
  result: Result | null;
  failure: Failure | null;
}

/**
 * Whether the run converged on a correction above the tolerance, with no sweep to confirm it. Its last
 * picture shows the fine steps from before that correction.
 */
export function isUnconfirmed({ spec, status, steps }: Run): boolean {
  if (status !== "converged") return false;
  const { increment, scale, exactWindows } = steps[steps.length - 1];
  return exactWindows < windowsOf(spec) && (increment ?? 0) > spec.parareal.tolerance * scale;
}

export const solveInWorker = createTask<Order | EstimateOrder, Report, Outcome>(
  () => new Worker(new URL("./solve.worker.ts", import.meta.url), { type: "module" }),
);

/** By job, so that a report can only ever reach the run that it belongs to. */
const runs = createStore<ReadonlyMap<string, Run>>(new Map());
const controllers = new Map<string, AbortController>();

function blank(job: Job): Run {
  const status = isCostly(job) ? "waiting" : "running";
  return { job, spec: job.spec, status, start: null, progress: null, steps: [], result: null, failure: null };
}

function put(key: string, run: Run): void {
  runs.set(new Map(runs.get()).set(key, run));
}

export async function startRun(job: Job, delay = 0): Promise<void> {
  const key = keyOf(job);
  controllers.get(key)?.abort();
  const controller = new AbortController();
  const { signal } = controller;
  controllers.set(key, controller);
  let run = blank(job);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const update = (patch: Partial<Run>): void => {
    clearTimeout(timer);
    timer = undefined;
    run = { ...run, ...patch };
    if (!signal.aborted) put(key, run);
  };
  update({ status: "running" });
  // The search for a grid may start and give up several runs, so none is shown until it ends.
  const trials: Step[][] | null = isOpen(job.spec) ? [] : null;
  const onEvent = (report: Report): void => {
    if ("progress" in report) run = { ...run, ...report };
    else if (trials) trials.push("step" in report ? [...withRoom(trials.pop() ?? []), report.step] : []);
    else if ("step" in report) run = { ...run, steps: [...withRoom(run.steps), report.step], progress: null };
    else run = { ...run, ...report };
    timer ??= setTimeout(() => update({}), REDRAW_MILLISECONDS);
  };
  try {
    if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    const outcome = await solveInWorker(
      { ...job, picture: pictureFor(withUsualSizes(job.spec)) },
      { signal, onEvent },
    );
    if (trials && "result" in outcome) run = { ...run, ...chosenTrial(trials, outcome.result) };
    update({ ...outcome, status: "result" in outcome ? outcome.result.status : "error" });
  } catch (error) {
    update({ status: "error", failure: { message: messageOf(error) } });
  }
}

/** The trial that became the result. Of one in sequence, only the finished picture is of interest. */
function chosenTrial(trials: Step[][], result: Result): Pick<Run, "spec" | "start" | "steps"> {
  const last = result.iterations.at(-1);
  const steps =
    trials.findLast((trial) => trial.at(-1)?.k === last?.k && trial.at(-1)?.increment === last?.increment) ??
    [];
  const finished = steps.slice(-1).map((step) => ({ ...step, k: 0 }));
  return { spec: result.spec, start: result, steps: choseSequence(result) ? finished : steps };
}

/** Every window has two rows at least, so very many windows get fewer columns. */
function pictureFor(spec: Spec): Order["picture"] {
  if (isPlane(spec.problem)) return filmFor(spec);
  const room = Math.floor((PICTURE.columns * PICTURE.rows) / windowsOf(spec));
  return { ...PICTURE, columns: Math.max(16, Math.min(PICTURE.columns, room)) };
}

/** Frames give way first, since playback interpolates between them; then nodes. */
function filmFor(spec: Spec): Order["picture"] {
  const windows = windowsOf(spec);
  const room = FILM.values / speciesNames(spec.problem).length;
  const nodes = Math.min(listedNodes(spec), FILM.columns ** 2, room / (FILM.leastRowsAWindow * windows));
  const columns = nodes < listedNodes(spec) ? Math.ceil(Math.sqrt(nodes)) : FILM.columns;
  return { columns: Math.max(2, columns), rows: Math.min(FILM.rows, Math.round(room / nodes) - windows) };
}

function withRoom(steps: Step[]): Step[] {
  const kept = steps.reduce((sum, { frames }) => sum + frames.length * (frames[0]?.values.length ?? 0), 0);
  return kept > KEPT_VALUES[steps[0]?.frames[0].y ? "plane" : "line"]
    ? steps.with(-1, { ...steps[steps.length - 1], frames: [] })
    : steps;
}

export function cancelRuns(): void {
  for (const [key, run] of runs.get()) {
    if (run.status !== "running") continue;
    controllers.get(key)?.abort();
    put(key, { ...run, status: "cancelled" });
  }
}

function forget(unwanted: (key: string, run: Run) => boolean): void {
  const kept = new Map(runs.get());
  for (const [key, run] of kept) {
    if (!unwanted(key, run)) continue;
    controllers.get(key)?.abort();
    controllers.delete(key);
    kept.delete(key);
  }
  runs.set(kept);
}

/** The run of each job. New jobs start, unless costly; the runs of jobs that have gone are cancelled. */
export function useRuns(jobs: Job[]): Run[] {
  const keys = jobs.map(keyOf);
  useLayoutEffect(() => {
    const delay = runs.get().size > 0 ? SETTLE_MILLISECONDS : 0;
    forget((key) => !keys.includes(key));
    for (const job of jobs) if (!runs.get().has(keyOf(job)) && !isCostly(job)) startRun(job, delay);
  }, [keys.join()]);
  // Another view may be about to time this machine.
  useLayoutEffect(() => () => forget((_, run) => run.status === "running"), []);
  const known = runs.use();
  return jobs.map((job, index) => known.get(keys[index]) ?? blank(job));
}
