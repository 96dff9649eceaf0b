import { type Executable, type Instance, instantiate } from "../../../codegen/instance.ts";
import { keepRecent } from "../../../codegen/recent.ts";
import { LARGEST_VALUE } from "../../../stepping/newton.ts";
import { Sampler, type Sampling } from "./sampling.ts";

/** A `TunedKernel`'s code, with the numbers of one run. */
export interface Program {
  id: number;
  /** The same for the same code, so that a later run finds it compiled and warm. */
  key: string;
  executable: Executable;
  /** The windows that it steps together. */
  lanes: number;
  tables: Record<string, Float64Array>;
  order: number;
}

/** Some steps of some windows of equal length. It holds all that it needs, so any thread can run it. */
export interface Task {
  /** Its id will do for a thread that has lately had it. If the thread has let it go, the task throws. */
  program: Program | number;
  timeStep: number;
  /** The fine step at which each window begins. */
  edges: number[];
  length: number;
  /** The steps after `from` and up to `to`, counted within a window. */
  from: number;
  to: number;
  /**
   * Indexed [window][level][entry]. Between a window's tasks the levels behind the state are
   * differences, so that where a window is cut does not change its rounding.
   */
  states: Float64Array;
  holdsDifferences: boolean;
  samplings: Sampling[];
}

export interface TaskResult {
  states: Float64Array;
  /** As `Sampler` lays them out. */
  samples: Float64Array;
  /** Indices into `edges`. */
  failed: number[];
  /** The steps that ran, over all windows, and their time. */
  steps: number;
  milliseconds: number;
}

/** Often enough that no value decays from negligible to subnormal in between. */
const STEPS_PER_FLUSH = 32;

/** This thread's programs by id, and its instances by key, each with the program whose tables it holds. */
const programs = new Map<number, Program>();
const instances = new Map<string, { instance: Instance; programId: number | null }>();

/** Runs a task, in place. */
export function runTask(task: Task): TaskResult {
  const { edges, length, states } = task;
  const program = recalled(task.program);
  const { lanes } = program;
  const { arrays, procedures } = prepared(program);
  const started = performance.now();
  const size = states.length / edges.length;
  const levels = Array.from({ length: program.order }, (_, level) =>
    arrays[`level${level}`].subarray(0, (lanes * size) / program.order),
  );
  const [state] = levels;
  const { time } = arrays;
  const windowAt = (index: number): Float64Array => states.subarray(index * size, (index + 1) * size);
  const sampler = new Sampler(task.samplings, edges.length);
  const failed: number[] = [];
  let steps = 0;

  for (let first = 0; first < edges.length; first += lanes) {
    const end = Math.min(first + lanes, edges.length);
    // A lane that is left over repeats the last window, which costs less than compiling a kernel for fewer.
    const inLanes = Array.from({ length: lanes }, (_, lane) => Math.min(first + lane, end - 1));
    for (const [lane, window] of inLanes.entries())
      load(levels, lanes, lane, windowAt(window), task.holdsDifferences);
    for (let step = task.from + 1; step <= task.to; step++) {
      for (let lane = 0; lane < lanes; lane++) time[lane] = (edges[inLanes[lane]] + step) * task.timeStep;
      steps += lanes;
      if (procedures.step() !== 0) break;
      if ((length - step) % STEPS_PER_FLUSH === 0) procedures.flush();
      for (let window = first; window < end; window++)
        sampler.sample(window, edges[window] + step, state, lanes);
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

function prepared({ id, key, executable, tables }: Program): Instance {
  const entry = instances.get(key) ?? { instance: instantiate(executable), programId: null };
  keepRecent(instances, key, entry);
  if (entry.programId !== id) {
    const { arrays, procedures } = entry.instance;
    for (const [name, table] of Object.entries(tables)) arrays[name].set(table);
    procedures.prepare?.();
    entry.programId = id;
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
