/** What the generated source returns. It steps one window in each lane. */
export interface Kernel {
  lanes: number;
  /** To be filled from `Program.tables`, before `prepare`. */
  tables: Float64Array[];
  /** Indexed [node][lane]. */
  state: Float64Array;
  prepare(): void;
  /** Takes one window's levels, laid out as in `Task.states`. */
  load(lane: number, levels: Float64Array, asDifferences: boolean): void;
  /** Gives them back, and returns whether they are finite and within range. */
  store(lane: number, levels: Float64Array, asDifferences: boolean): boolean;
  /** Sets the time at which the lane's next step ends. */
  setTime(lane: number, time: number): void;
  /** Only Newton's method notices a failure at once. `store` finds the others. */
  step(): "failed" | undefined;
  /** Sets negligible values to zero. */
  flush(): void;
}

/** A kernel's source with the numbers of one run. */
export interface Program {
  id: number;
  source: string;
  tables: Float64Array[];
  timeStep: number;
}

/** Some steps of some windows of equal length. It holds all that it needs, so any thread can run it. */
export interface Task {
  program: Program;
  /** The fine step at which each window begins. Their count is a multiple of the kernel's lanes. */
  edges: number[];
  length: number;
  /** The steps after `from` and up to `to`, counted within a window. */
  from: number;
  to: number;
  /**
   * Indexed [window][level][node]. Between a window's tasks the levels behind the state are
   * differences, so that where a window is cut does not change its rounding.
   */
  states: Float64Array;
  holdsDifferences: boolean;
  /** Record these nodes after each of these steps. */
  frameNodes: number[];
  frameSteps: number[];
}

export interface TaskResult {
  states: Float64Array;
  /** Indexed [window][frame step][frame node]. */
  frames: Float64Array;
  /** Indices into `edges`. */
  failed: number[];
  /** The steps that ran, over all windows, and their time. */
  steps: number;
  milliseconds: number;
}

/** What a thread keeps between tasks. */
export interface ThreadState {
  /** By source, the least recently used first. */
  kernels: Map<string, Kernel>;
  memory?: WebAssembly.Memory;
  /** The program of the last task, whose tables are still in place. */
  loaded?: number;
}

/** Runs a task, in place. Workers are made from this function's text, so it may use nothing outside itself. */
export function runTask(task: Task, thread: ThreadState): TaskResult {
  const MOST_KERNELS = 8;
  const STEPS_PER_FLUSH = 32;
  const started = performance.now();
  const { program, edges, length, states, frameNodes, frameSteps } = task;
  const { kernels } = thread;

  // An engine that has seen the same text before shares its code, and no longer folds the arrays into it.
  const kernel: Kernel =
    kernels.get(program.source) ?? new Function("thread", `${program.source}// ${started}`)(thread);
  kernels.delete(program.source);
  kernels.set(program.source, kernel);
  if (kernels.size > MOST_KERNELS) kernels.delete(kernels.keys().next().value as string);
  const { lanes, state } = kernel;
  if (thread.loaded !== program.id) {
    for (let k = 0; k < kernel.tables.length; k++) kernel.tables[k].set(program.tables[k]);
    kernel.prepare();
    thread.loaded = program.id;
  }

  const size = states.length / edges.length;
  const frames = new Float64Array(edges.length * frameSteps.length * frameNodes.length);
  const failed: number[] = [];
  let steps = 0;
  for (let first = 0; first < edges.length; first += lanes) {
    const windows = Array.from({ length: lanes }, (_, lane) =>
      states.subarray((first + lane) * size, (first + lane + 1) * size),
    );
    for (let lane = 0; lane < lanes; lane++) kernel.load(lane, windows[lane], task.holdsDifferences);

    let hasFailed = false;
    for (let step = task.from + 1, frame = 0; !hasFailed && step <= task.to; step++) {
      for (let lane = 0; lane < lanes; lane++)
        kernel.setTime(lane, (edges[first + lane] + step) * program.timeStep);
      hasFailed = kernel.step() === "failed";
      steps += lanes;
      if ((length - step) % STEPS_PER_FLUSH === 0) kernel.flush();
      if (frame === frameSteps.length || step < frameSteps[frame]) continue;
      for (let lane = 0; lane < lanes; lane++) {
        const at = ((first + lane) * frameSteps.length + frame) * frameNodes.length;
        for (let k = 0; k < frameNodes.length; k++) frames[at + k] = state[frameNodes[k] * lanes + lane];
      }
      frame++;
    }

    if (hasFailed) state.fill(Number.NaN);
    for (let lane = 0; lane < lanes; lane++) {
      if (!kernel.store(lane, windows[lane], task.to < length)) failed.push(first + lane);
    }
  }
  return { states, frames, failed, steps, milliseconds: performance.now() - started };
}
