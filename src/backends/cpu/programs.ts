import { bdfFormula } from "../../numerics/bdf.ts";
import { vectors } from "../../numerics/vectors.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import type { Shape } from "./elimination-code.ts";
import { costOf, forcingCode } from "./forcing-code.ts";
import { fitsVectorMemory, kernelCode, MEMORY_PAGES } from "./kernel-code.ts";
import type { Program, ThreadState } from "./task.ts";
import { isPlainArithmetic, vectorise } from "./vectorise.ts";
import { wasmModule } from "./wasm-module.ts";

/** In arithmetic operations a node. */
const COSTLIEST_INLINE_FORCING = 30;
const SOLVE_COST = 20;
const FACTOR_COST = 20;
const NEWTON_PASSES = 2;

let programCount = 0;

/**
 * A run's kernels: one for a single window and, if a step is plain arithmetic with a fixed matrix,
 * one that interleaves two. They agree to the bit.
 */
export class Programs {
  /** The most windows that a kernel steps together. */
  readonly lanes: 1 | 2;
  /** Of one window's step, in arithmetic operations. */
  readonly stepCost: number;
  private readonly shape: Shape;
  private readonly tables: Float64Array[];
  private readonly timeStep: number;
  private readonly made: Program[] = [];

  constructor(plan: ScalarPlan, thread: ThreadState) {
    const { space, windows } = plan;
    const { terms, system } = space;
    const forcing = forcingCode(terms);
    const isTabulated = costOf(forcing) > COSTLIEST_INLINE_FORCING;
    this.shape = {
      nodes: system.nodes,
      order: windows.order,
      massCoupling: system.massCoupling,
      dirichlet: system.ends.map((end) => end.dirichlet),
      terms,
      ends: space.endFormulas,
      forcing,
      isTabulated,
    };
    this.tables = tablesOf(plan);
    this.timeStep = windows.timeStep;
    const isPlain = terms.fixedSlope && !isTabulated && isPlainArithmetic(forcing);
    this.lanes = isPlain && fitsVectorMemory(this.shape) && hasVectors(thread) ? 2 : 1;
    const passCost = costOf(forcing) + SOLVE_COST + (terms.fixedSlope ? 0 : FACTOR_COST);
    this.stepCost = system.nodes * passCost * (terms.linear ? 1 : NEWTON_PASSES);
  }

  forWindows(count: number): Program {
    const { shape, tables, timeStep } = this;
    const lanes = count % this.lanes === 0 ? this.lanes : 1;
    this.made[lanes] ??= { id: programCount++, source: kernelCode(shape, lanes), tables, timeStep };
    return this.made[lanes];
  }
}

/** In the order of `Kernel.tables`. Whatever belongs to K or to a flux is multiplied by dt. */
function tablesOf({ space: { system, terms }, history, windows }: ScalarPlan): Float64Array[] {
  const { spacing, lower, upper, ends, forcing } = system;
  const dt = bdfFormula(windows.order).denominator * windows.timeStep;
  const scalars = Float64Array.of(1, 6 / spacing, ends[0].robinCoefficient, ends[1].robinCoefficient);
  const [slopes] = vectors(system.nodes, 1);
  if (terms.fixedSlope) forcing.slopes(history, 0, slopes);
  return [
    ...[scalars, lower, upper].map((table) => table.map((value) => dt * value)),
    slopes,
    ...terms.space,
  ];
}

/** An engine may lack WebAssembly or its vectors, or the address space for a memory. */
function hasVectors(thread: ThreadState): boolean {
  try {
    thread.memory ??= new WebAssembly.Memory({ initial: MEMORY_PAGES });
    return WebAssembly.validate(new Uint8Array(wasmModule([vectorise("probe", "a = a + a;", new Map())])));
  } catch {
    return false;
  }
}
