import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import { type Load, RUN_TOLERANCE } from "../kernel.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import { JOB, SPECIES } from "./layouts.ts";
import { tilesOf } from "./line-factors.ts";
import type { PlaneProgram } from "./program.ts";

/** A solve need not be better than the rounding of what it is added to: of u, or in f32 of a change of 3%. */
const SOLVE_FLOOR = { f32: 2 ** -30, twoFloat: 2 ** -49 };

/** `Job` of job.wgsl. */
export function describeJob(program: PlaneProgram, solver: DiffusionSolver, load: Load): Float32Array {
  const { space, order, timeStep, runSteps } = program.plan;
  const { axes } = space.mesh;
  const floats = new Float32Array(JOB.end);
  const words = new Uint32Array(floats.buffer);
  const format = program.arithmetic === "double" ? "twoFloat" : "f32";
  floats[JOB.tolerance] = Math.max(RUN_TOLERANCE[format] / runSteps, SOLVE_FLOOR[format]);
  floats[JOB.contraction] = solver.contraction;
  words[JOB.mostShifts] = solver.mostShifts;
  words[JOB.timeColumns] = space.equation.timeColumns.length;
  words[JOB.batchSteps] = load.batchSteps;
  words[JOB.firstWindow] = load.firstWindow;
  for (const [d, { nodes, periodic }] of axes.entries()) {
    words[JOB.nodes + d] = nodes;
    words[JOB.tiles + d] = tilesOf(nodes);
    words[JOB.isPeriodic + d] = Number(periodic);
  }

  const dt = bdfFormula(order).denominator * timeStep;
  let cycle = 0;
  for (const [s, { sides, operators }] of space.equation.species.entries()) {
    const at = JOB.species + s * SPECIES.end;
    const { lowestEigenvalue, cycles } = solver.species[s];
    for (const [d, { coupling }] of operators.entries()) {
      const hi = at + SPECIES.conductances + 2 * d;
      splitInto(floats, hi, hi + 1, dt * coupling);
    }
    for (const [bit, side] of sides.entries())
      if (side?.dirichlet) words[at + SPECIES.dirichletSides] |= 1 << bit;
    floats[at + SPECIES.lowestEigenvalue] = lowestEigenvalue;
    words[at + SPECIES.deepest] = cycles.length - 1;
    words[JOB.deepest] = Math.max(words[JOB.deepest], cycles.length - 1);
    words[at + SPECIES.firstCycle] = cycle;
    for (const shifts of cycles) words.set(shifts, JOB.cycles + 4 * cycle++);
  }
  return floats;
}
