import { allowedTargets, ModuleBuilder, type ModuleTree, writeOnce } from "../../codegen/index.ts";
import type { Job, Workload } from "../../stepping/propagator.ts";
import { equalSteps } from "../../stepping/step-formula.ts";
import { Levels, type TunedKernel } from "./kernel.ts";
import type { Program } from "./threads/task.ts";

let programCount = 0;

/** A workload's kernel, with the tables of each parameter set and step. Any number of lanes gives the same bits. */
export class Programs {
  /** Of the first parameter set. */
  readonly kernel: TunedKernel;
  /** The most jobs that are stepped together. JavaScript has no vectors, and gains nothing from lanes. */
  readonly lanes: number;
  private readonly workload: Workload;
  private readonly kernelOf: (parameterSet: number) => TunedKernel;
  private readonly made = new Map<string, Program | null>();
  private readonly steps = new Map<string, Record<string, Float64Array>>();

  constructor(workload: Workload, kernelOf: (parameterSet: number) => TunedKernel) {
    const kernels: TunedKernel[] = [];
    this.workload = workload;
    this.kernelOf = (set) => (kernels[set] ??= kernelOf(set));
    this.kernel = this.kernelOf(0);
    this.lanes = allowedTargets().includes("wasm") && workload.jobs.length > 1 ? this.kernel.lanes : 1;
  }

  /** Null if the kernel's formulas make it too large to compile. */
  program(parameterSet: number, lanes: number): Program | null {
    const name = `${parameterSet} ${lanes}`;
    if (!this.made.has(name)) {
      const { order, spaces } = this.workload;
      const kernel = this.kernelOf(parameterSet);
      const written = writeOnce(`sweep ${order} ${lanes} ${kernel.key}`, () =>
        writeKernel(kernel, order, lanes),
      );
      const tables = { ...tablesOf(kernel, spaces[0].size), ...written?.contents };
      const program = written && {
        ...written,
        id: programCount++,
        lanes: kernel.entryLanes ? 1 : lanes,
        tables,
        order,
      };
      this.made.set(name, program);
    }
    return this.made.get(name) as Program | null;
  }

  stepTables({ parameterSet, timeStep }: Job): Record<string, Float64Array> {
    const name = `${parameterSet} ${timeStep}`;
    if (!this.steps.has(name)) {
      const formula = equalSteps(this.workload.order, timeStep);
      this.steps.set(name, { ...formula, ...this.kernelOf(parameterSet).tablesFor?.(formula) });
    }
    return this.steps.get(name) as Record<string, Float64Array>;
  }
}

export function writeKernel(
  kernel: TunedKernel,
  order: number,
  lanes: number,
  isAdaptive = false,
): ModuleTree {
  const module = new ModuleBuilder(kernel.entryLanes ?? lanes);
  // The last entries' lanes run past the end.
  const room = Math.ceil(kernel.mostEntries / (kernel.entryLanes ?? 1)) + 1;
  kernel.write(module, new Levels(module, order, room, isAdaptive));
  return module.tree;
}

/** The kernel's own tables, and the one that tells `Levels` how long a state is. */
export function tablesOf(
  { tables, entryLanes = 1 }: TunedKernel,
  size: number,
): Record<string, Float64Array> {
  return { ...tables, used: Float64Array.of(Math.ceil(size / entryLanes)) };
}
