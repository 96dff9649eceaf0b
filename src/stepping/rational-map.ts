import { complexWeights, type Pole } from "../numerics/complex.ts";
import { addMultiple, sumOfMagnitudes, vectors } from "../numerics/vectors.ts";
import type { Discretisation, RationalMap, Stage } from "../space/discretisation.ts";

/** The sum of `poles` as a map on any discretisation: a complex solve for each. */
export function rationalMap(space: Discretisation, poles: Pole[], dt: number): RationalMap {
  return space.tunedRationalMap?.(poles, dt) ?? plainRationalMap(space, poles, dt);
}

export function plainRationalMap(space: Discretisation, poles: Pole[], dt: number): RationalMap {
  const { size } = space;
  const solvers = poles.map(({ shift }) => space.stageSolver(complexWeights(shift), dt));
  const [state, noChange, real, imaginary] = vectors(size, 4);
  const weighed = vectors(size, poles[0].gather.length);
  const stage: Stage = { state, change: noChange, time: 0 };
  const level = (levels: Float64Array, i: number): Float64Array => levels.subarray(i * size, (i + 1) * size);

  return {
    *lineariseInParts(at, time) {
      state.set(at);
      space.imposeDirichlet(state, time);
      stage.time = time;
      for (const solver of solvers) yield* solver.factorInParts([stage, stage]);
    },
    *applyInParts(levels, out) {
      // Over no time, a residual is -M change, and zero at the Dirichlet entries.
      for (const [i, target] of weighed.entries())
        space.residual({ ...stage, change: level(levels, i) }, 0, target);
      out.fill(0);
      for (const [p, { gather, spread }] of poles.entries()) {
        real.fill(0);
        imaginary.fill(0);
        gather.forEach(([re, im], i) => {
          addMultiple(real, -re, weighed[i]);
          addMultiple(imaginary, -im, weighed[i]);
        });
        yield* solvers[p].solveInParts([real, imaginary]);
        yield size * spread.length;
        spread.forEach(([re, im], i) => {
          addMultiple(level(out, i), re, real);
          addMultiple(level(out, i), -im, imaginary);
        });
      }
      return sumOfMagnitudes(out);
    },
  };
}
