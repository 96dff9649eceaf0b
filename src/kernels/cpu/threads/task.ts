import type { Written } from "../../../codegen/compile.ts";
import { type Instance, instantiate } from "../../../codegen/instance.ts";
import { keepRecent } from "../../../codegen/recent.ts";
import { LARGEST_VALUE } from "../../../stepping/newton.ts";
import { type Job, timeAfter } from "../../../stepping/propagator.ts";
import { Sampler, type Sampling } from "./sampling.ts";

/** A `TunedKernel`'s code, with the numbers of one run. */
export interface Program extends Pick<Written, "executable" | "fingerprint"> {
  id: number;
  /** The windows that it steps together. */
  lanes: number;
  tables: Record<string, Float64Array>;
  order: number;
}

/** Some steps of some jobs that have the same length and step. It holds all that it needs, so any thread can run it. */
export interface Task {
  /** Its id will do for a thread that has lately had it. If the thread has let it go, the task throws. */
  program: Program | number;
  jobs: Job[];
  /** What `Programs.stepTables` gives for their step. */
  stepTables: Record<string, Float64Array>;
  /** The steps after `from` and up to `to`, counted within a job. */
  from: number;
  to: number;
  /**
   * Indexed [window][level][entry]. Between a window's tasks the levels behind the state are
   * differences, so that where a window is cut does not change its rounding.
   */
  states: Float64Array;
  samplings: Sampling[];
}

export interface TaskResult {
  states: Float64Array;
  /** As `Sampler` lays them out. */
  samples: Float64Array;
  /** Indices into `jobs`. */
  failed: number[];
  /** The steps that ran, over all windows, and their time. */
  steps: number;
  milliseconds: number;
}

/** Often enough that no value decays from negligible to subnormal in between. */
export const STEPS_PER_FLUSH = 32;

/** This thread's programs by id, and its instances by their code, each with the program and the step whose tables it holds. */
const programs = new Map<number, Program>();
const instances = new Map<string, { instance: Instance; programId: number | null; timeStep: number }>();

/** Runs a task, in place. */
export function runTask(task: Task): TaskResult {
  const { jobs, states } = task;
  const length = jobs[0].to - jobs[0].from;
  const program = recalled(task.program);
  const { lanes } = program;
  const { arrays, procedures } = prepared(program, task);
  const started = performance.now();
  const size = states.length / jobs.length;
  const levels = Array.from({ length: program.order }, (_, level) =>
    arrays[`level${level}`].subarray(0, (lanes * size) / program.order),
  );
  const [state] = levels;
  const { time } = arrays;
  const windowAt = (index: number): Float64Array => states.subarray(index * size, (index + 1) * size);
  const sampler = new Sampler(task.samplings, jobs.length);
  const failed: number[] = [];
  let steps = 0;

  for (let first = 0; first < jobs.length; first += lanes) {
    const end = Math.min(first + lanes, jobs.length);
    // A lane that is left over repeats the last window, which costs less than compiling a kernel for fewer.
    const inLanes = Array.from({ length: lanes }, (_, lane) => Math.min(first + lane, end - 1));
    for (const [lane, window] of inLanes.entries())
      load(levels, lanes, lane, windowAt(window), task.from > 0);
    for (let step = task.from + 1; step <= task.to; step++) {
      for (let lane = 0; lane < lanes; lane++)
        time[lane] = timeAfter(jobs[inLanes[lane]], jobs[inLanes[lane]].from + step);
      steps += lanes;
      if (procedures.step() !== 0) break;
      if ((length - step) % STEPS_PER_FLUSH === 0) procedures.flush();
      for (let window = first; window < end; window++)
        sampler.sample(window, jobs[window].from + step, state, lanes);
    }
    for (let window = first; window < end; window++) {
      if (!store(levels, lanes, window - first, windowAt(window), task.to < length)) failed.push(window);
    }
  }
  return { states, samples: sampler.samples, failed, steps, milliseconds: performance.now() - started };
}

function recalled(given: Program | number): Program {
  const program = typeof given === "number" ? programs.get(given) : given;
  if (!program) throw new Error("the thread no longer holds this run's program");
  keepRecent(programs, program.id, program);
  return program;
}

function prepared(
  { id, fingerprint, executable, tables }: Program,
  { jobs: [{ timeStep }], stepTables }: Task,
): Instance {
  const entry = instances.get(fingerprint) ?? {
    instance: instantiate(executable),
    programId: null,
    timeStep,
  };
  keepRecent(instances, fingerprint, { ...entry, programId: id, timeStep });
  if (entry.programId !== id || entry.timeStep !== timeStep) {
    const { arrays, procedures } = entry.instance;
    const fresh = entry.programId === id ? stepTables : { ...tables, ...stepTables };
    for (const [name, table] of Object.entries(fresh)) arrays[name].set(table);
    procedures.prepare?.();
  }
  return entry.instance;
}

/** Copies a window into its lane of a kernel's levels. */
function load(
  levels: Float64Array[],
  lanes: number,
  lane: number,
  window: Float64Array,
  holdsDifferences: boolean,
): void {
  const size = window.length / levels.length;
  for (let level = 0; level < levels.length; level++) {
    const target = levels[level];
    const isCopy = level === 0 || holdsDifferences;
    if (isCopy && lanes === 1) target.set(window.subarray(level * size, (level + 1) * size));
    else
      for (let at = lane, from = level * size; at < target.length; at += lanes, from++)
        target[at] = isCopy ? window[from] : window[from - size] - window[from];
  }
}

/** Copies it back, and returns whether its state is finite and within range. */
function store(
  levels: Float64Array[],
  lanes: number,
  lane: number,
  window: Float64Array,
  holdsDifferences: boolean,
): boolean {
  const size = window.length / levels.length;
  for (let level = 0; level < levels.length; level++) {
    const source = levels[level];
    const isCopy = level === 0 || holdsDifferences;
    if (isCopy && lanes === 1) window.set(source, level * size);
    else
      for (let at = lane, to = level * size; at < source.length; at += lanes, to++)
        window[to] = isCopy ? source[at] : window[to - size] - source[at];
  }
  for (let i = 0; i < size; i++) if (!(Math.abs(window[i]) < LARGEST_VALUE)) return false;
  return true;
}
