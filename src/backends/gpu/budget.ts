import type { Gpu } from "../../gpu/device.ts";
import { Pace } from "./pace.ts";
import { type Program, splitsPasses } from "./program.ts";
import type { Shape } from "./shape.ts";

/** How a kernel counts its work: Thomas in visits to nodes, a scan in passes. */
export interface Budget {
  pace: Pace;
  /** What one pass uses, and the most that one dispatch may have. */
  passBudget: number;
  largestBudget: number;
  /** A dispatch's budget must be a multiple of this. */
  grain: number;
  /** Few steps take more passes. A dispatch that finds its windows finished costs little. */
  usualPasses: number;
}

/** By pipeline and mesh size, so that later runs start with full slices. */
const paces = new WeakMap<GPUComputePipeline, Map<number, Pace>>();

export function budgetOf(gpu: Gpu, program: Program, shape: Shape, pipeline: GPUComputePipeline): Budget {
  const { space, layout } = program.plan;
  const { nodes } = space.system;
  const isThomas = shape.kernel === "thomas";
  const passBudget = isThomas ? nodes : 1;
  const known = paces.get(pipeline) ?? new Map<number, Pace>();
  // The first guess suits a software adapter: 100 ns a node and pass, and more for a costly formula.
  const pace = known.get(nodes) ?? new Pace((1e-4 * (1 + program.formula.cost / 200) * nodes) / passBudget);
  paces.set(pipeline, known.set(nodes, pace));
  // A pass's loop iterations, counting each loop's last test as one.
  const iterations = {
    thomas: nodes + 8 + (layout?.columns ?? 0),
    scan: 3,
    subgroup: 12 + shape.threads / 4,
  };
  return {
    pace,
    passBudget,
    largestBudget: Math.floor((gpu.limits.iterations * passBudget) / iterations[shape.kernel]),
    grain: splitsPasses(program) ? 1 : passBudget,
    usualPasses: isThomas && program.isDirect ? 1 : 4,
  };
}
