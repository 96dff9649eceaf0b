/** What the generated source returns. It steps one window in each of its lanes. */
export interface Kernel {
  /** To be filled as `Program.tables`, before `prepare`. */
  tables: Float64Array[];
  /** For each lane: the state, then the differences behind it, the newest first. */
  lanes: Float64Array[][];
  /** The program whose tables it holds. */
  loaded?: number;
  prepare(): void;
  /** Sets the time at which the lane's next step ends. */
  setTime(lane: number, time: number): void;
  /** False if Newton's method fails. */
  step(): boolean;
  /** Sets negligible values to zero. */
  flush(): void;
  isSound(state: Float64Array): boolean;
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

/** A thread's compiled kernels by source, the least recently used first. */
export type Kernels = Map<string, Kernel>;

/** Runs a task, in place. Workers are made from this function's text, so it may use nothing outside itself. */
export function runTask(task: Task, kernels: Kernels): TaskResult {
  const MOST_KERNELS = 8;
  const STEPS_PER_FLUSH = 32;
  const started = performance.now();
  const { program, edges, length, states, frameNodes, frameSteps } = task;

  // An engine that has seen the same text before shares its code, and no longer folds the arrays into it.
  const kernel: Kernel = kernels.get(program.source) ?? new Function(`${program.source}// ${started}`)();
  kernels.delete(program.source);
  kernels.set(program.source, kernel);
  if (kernels.size > MOST_KERNELS) kernels.delete(kernels.keys().next().value as string);
  if (kernel.loaded !== program.id) {
    for (let k = 0; k < kernel.tables.length; k++) kernel.tables[k].set(program.tables[k]);
    kernel.prepare();
    kernel.loaded = program.id;
  }

  const { lanes } = kernel;
  const nodes = lanes[0][0].length;
  const size = lanes[0].length * nodes;
  const frames = new Float64Array(edges.length * frameSteps.length * frameNodes.length);
  const failed: number[] = [];
  let steps = 0;
  for (let first = 0; first < edges.length; first += lanes.length) {
    lanes.forEach((levels, lane) => {
      levels.forEach((values, level) => {
        const at = (first + lane) * size + level * nodes;
        if (level === 0 || task.holdsDifferences) values.set(states.subarray(at, at + nodes));
        else for (let i = 0; i < nodes; i++) values[i] = states[at - nodes + i] - states[at + i];
      });
    });

    let isSolved = true;
    for (let step = task.from + 1, frame = 0; isSolved && step <= task.to; step++) {
      for (let lane = 0; lane < lanes.length; lane++)
        kernel.setTime(lane, (edges[first + lane] + step) * program.timeStep);
      isSolved = kernel.step();
      steps += lanes.length;
      if ((length - step) % STEPS_PER_FLUSH === 0) kernel.flush();
      if (frame === frameSteps.length || step < frameSteps[frame]) continue;
      for (let lane = 0; lane < lanes.length; lane++) {
        const at = ((first + lane) * frameSteps.length + frame) * frameNodes.length;
        for (let k = 0; k < frameNodes.length; k++) frames[at + k] = lanes[lane][0][frameNodes[k]];
      }
      frame++;
    }

    lanes.forEach((levels, lane) => {
      if (!isSolved) levels[0].fill(Number.NaN);
      if (!kernel.isSound(levels[0])) failed.push(first + lane);
      levels.forEach((values, level) => {
        const at = (first + lane) * size + level * nodes;
        if (level === 0 || task.to < length) states.set(values, at);
        else for (let i = 0; i < nodes; i++) states[at + i] = states[at - nodes + i] - values[i];
      });
    });
  }
  return { states, frames, failed, steps, milliseconds: performance.now() - started };
}
