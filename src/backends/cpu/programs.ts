import { allowedTargets, emit, ModuleBuilder, type Target, targetFor } from "../../codegen/index.ts";
import { Levels, type TunedKernel } from "./kernel.ts";
import type { Program } from "./task.ts";

let programCount = 0;

/** A run's kernel, compiled for each number of lanes when that is first needed. All give the same bits. */
export class Programs {
  /** The most windows that are stepped together. JavaScript has no vectors, and gains nothing from lanes. */
  readonly lanes: number;
  readonly stepCost: number;
  private readonly kernel: TunedKernel;
  private readonly order: number;
  private readonly size: number;
  private readonly made: Program[] = [];

  constructor(kernel: TunedKernel, order: number, size: number) {
    this.lanes = allowedTargets().includes("wasm") ? kernel.lanes : 1;
    this.stepCost = kernel.stepCost;
    this.kernel = kernel;
    this.order = order;
    this.size = size;
  }

  withLanes(lanes: number): Program {
    this.made[lanes] ??= this.compile(lanes);
    return this.made[lanes];
  }

  private compile(lanes: number): Program {
    const { kernel, order, size } = this;
    const module = new ModuleBuilder(lanes);
    kernel.write(module, new Levels(module, order, size));
    const executable = emit(module.tree, targetFor(module.tree) as Target);
    const key = `${JSON.stringify(executable.arrays)} ${executable.code}`;
    return {
      id: programCount++,
      key,
      executable,
      tables: { ...kernel.tables, ...module.tree.contents },
      order,
    };
  }
}
