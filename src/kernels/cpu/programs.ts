import { allowedTargets, canCompile, emit, ModuleBuilder, type ModuleTree } from "../../codegen/index.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import { Levels, type TunedKernel } from "./kernel.ts";
import type { Program } from "./threads/task.ts";

let programCount = 0;

/** A run's kernel, compiled for each number of lanes when that is first needed. All give the same bits. */
export class Programs {
  readonly kernel: TunedKernel;
  /** The most windows that are stepped together. JavaScript has no vectors, and gains nothing from lanes. */
  readonly lanes: number;
  private readonly plan: RunPlan;
  private readonly made: Program[] = [];

  /** Null if the kernel's formulas make it too large to compile. */
  static of(kernel: TunedKernel, plan: RunPlan): Programs | null {
    const programs = new Programs(kernel, plan);
    const tree = programs.write(programs.lanes);
    if (!canCompile(tree)) return null;
    programs.made[programs.lanes] = programs.compile(tree);
    return programs;
  }

  private constructor(kernel: TunedKernel, plan: RunPlan) {
    this.kernel = kernel;
    this.lanes = allowedTargets().includes("wasm") && plan.windows.count > 1 ? kernel.lanes : 1;
    this.plan = plan;
  }

  withLanes(lanes: number): Program {
    this.made[lanes] ??= this.compile(this.write(lanes));
    return this.made[lanes];
  }

  private write(lanes: number): ModuleTree {
    const { entryLanes } = this.kernel;
    const { windows, space } = this.plan;
    const module = new ModuleBuilder(entryLanes ?? lanes);
    // The last entries' lanes run past the end.
    const length = entryLanes ? Math.ceil(space.size / entryLanes) + 1 : space.size;
    this.kernel.write(module, new Levels(module, windows.order, length));
    return module.tree;
  }

  private compile(tree: ModuleTree): Program {
    const executable = emit(tree, allowedTargets()[0]);
    return {
      id: programCount++,
      key: `${JSON.stringify(executable.arrays)} ${executable.code}`,
      executable,
      lanes: this.kernel.entryLanes ? 1 : tree.lanes,
      tables: { ...this.kernel.tables, ...tree.contents },
      order: this.plan.windows.order,
    };
  }
}
