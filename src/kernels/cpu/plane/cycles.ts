import { constantValue } from "../../../formula/evaluate.ts";
import { dependsOnState, type Expression, isConstant, isNumber, ZERO } from "../../../formula/tree.ts";
import { type AdiPlan, planAdi, smoothestGain } from "../../../space/plane/adi.ts";
import type { PlaneEquation, Term } from "../../../space/plane/equation.ts";

/**
 * What a cycle leaves of the error. Where it is the whole solve, long cycles waste the least. Where a reaction
 * is factored out of it, that leaves about a hundredth anyway.
 */
const REDUCTIONS = { alone: 1e-6, factored: 1e-2 };

/** How a correction is found for one species: a solve at each node with `gain` - dt J, then a cycle. */
export interface SpeciesCycle extends AdiPlan {
  /** What the cycle solves for: the BDF weight, and a decay that is the same everywhere. */
  weight: number;
  gain: number;
  /** The rest of the reaction's derivatives. */
  slopes: Expression[];
  /** The inflows that hold a species, by side. */
  inflows: { side: number; inflow: Term }[];
}

/** Here dt is the step times BDF's denominator. */
export function planCycles({ species }: PlaneEquation, bdfWeight: number, dt: number): SpeciesCycle[] {
  const parts = species.map(({ reaction, sides }, own) => {
    const slope = reaction.byValue[own];
    // Between coupled species a fast exchange is no decay, however it looks on the diagonal.
    const isUniform =
      isConstant(slope) && reaction.byValue.every((other, k) => k === own || isNumber(other, 0));
    const decay = isUniform ? Math.max(-constantValue(slope), 0) : 0;
    return {
      weight: bdfWeight + dt * decay,
      slopes: decay > 0 ? reaction.byValue.map(() => ZERO) : reaction.byValue,
      inflows: sides.flatMap((end, side) =>
        end && !end.dirichlet && dependsOnState(end.inflow.value) ? [{ side, inflow: end.inflow }] : [],
      ),
    };
  });
  const reduction = isFactored(parts) ? REDUCTIONS.factored : REDUCTIONS.alone;
  return parts.map((part, own) => ({
    ...part,
    ...planAdi(species[own].operators, part.weight, dt, reduction),
    gain: smoothestGain(species[own].operators, part.weight, dt),
  }));
}

/** Whether there is a solve at each node. Without one, a cycle's `reduction` bounds what a pass leaves. */
export function isFactored(cycles: Pick<SpeciesCycle, "slopes" | "inflows">[]): boolean {
  return cycles.some(
    ({ slopes, inflows }) => inflows.length > 0 || slopes.some((slope) => !isNumber(slope, 0)),
  );
}
