import {
  type Code,
  costOfFormulas,
  type IntLike,
  type KernelArray,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import type { Forcing, KernelProblem } from "./problem.ts";

/** In arithmetic operations. A costlier forcing would evict the solve's recurrences from the registers. */
const COSTLIEST_INLINE_FORCING = 30;

/** The forcing at every node, for a formula that is too costly to evaluate inside the solve. */
export class ForcingTable {
  private readonly problem: KernelProblem;
  private readonly sources: KernelArray;
  private readonly growths: KernelArray | null;

  /** Null if the problem's forcing is cheap. */
  static ifNeeded(module: ModuleBuilder, problem: KernelProblem): ForcingTable | null {
    const { value, slope, fixedSlope } = problem.line.terms;
    const isCheap = costOfFormulas(fixedSlope ? [value] : [value, slope]) <= COSTLIEST_INLINE_FORCING;
    return isCheap ? null : new ForcingTable(module, problem);
  }

  private constructor(module: ModuleBuilder, problem: KernelProblem) {
    this.problem = problem;
    this.sources = module.laneArray("sources", problem.nodes);
    this.growths = problem.line.terms.fixedSlope ? null : module.laneArray("growths", problem.nodes);
  }

  get(node: IntLike): Forcing {
    return { source: this.sources.get(node), growth: (this.growths ?? this.problem.fixedGrowth).get(node) };
  }

  set(node: IntLike, { source, growth }: Forcing): void {
    this.sources.set(node, source);
    this.growths?.set(node, growth);
  }

  fill(code: Code, trialAt: (node: IntLike) => Real): void {
    const { from, to } = this.problem.line.terms;
    const forcingAt = this.problem.forcing(code);
    code.for(from, to, (node) => this.set(node, forcingAt(node, trialAt(node))));
  }
}
