import { type Pole, times } from "../../numerics/complex.ts";
import type { RationalMap } from "../discretisation.ts";
import { ComplexTridiagonal } from "./complex-tridiagonal.ts";
import type { System } from "./system.ts";

/** A single pole on a single level, in two fused passes: all that a linear problem's coarse step is. */
export function scalarRationalMap(system: System, poles: Pole[], dt: number): RationalMap | null {
  const [{ shift, gather, spread }] = poles;
  if (poles.length > 1 || spread.length > 1 || gather.length > 1) return null;
  const solver = new ComplexTridiagonal(system, shift);
  const weight = times(gather[0], spread[0]);
  const slopes = new Float64Array(system.nodes);
  return {
    linearise(state, time) {
      system.forcing.slopes(state, time, slopes);
      solver.factor(dt, [slopes]);
    },
    apply: (values, out) => solver.filter(values, weight, out),
  };
}
