import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import { RUN_TOLERANCE } from "../job.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import { JOB, SPECIES } from "./layouts.ts";
import { tilesOf } from "./line-factors.ts";
import type { PlaneProgram } from "./program.ts";

/** A solve need not be better than the rounding of what it is added to: of u, or in f32 of a change of 3%. */
const SOLVE_FLOOR = { f32: 2 ** -30, twoFloat: 2 ** -49 };

/** The steps of the longest window, for which a column in t has room. */
export function timeColumnLength({ plan: { windows } }: PlaneProgram): number {
  return Math.max(windows.stepsPerWindow, windows.length(windows.count - 1));
}

/** The pairs that a window takes in `windowValues`. */
export function valuesPerWindow(program: PlaneProgram): number {
  return program.constantCount + program.plan.space.equation.timeColumns.length * timeColumnLength(program);
}

/** `Job` of job.wgsl. */
export function describeJob(program: PlaneProgram, solver: DiffusionSolver): Float32Array {
  const { space, windows } = program.plan;
  const { axes } = space.mesh;
  const floats = new Float32Array(JOB.end);
  const words = new Uint32Array(floats.buffer);
  const format = program.arithmetic === "double" ? "twoFloat" : "f32";
  floats[JOB.tolerance] = Math.max(RUN_TOLERANCE[format] / windows.steps, SOLVE_FLOOR[format]);
  floats[JOB.contraction] = solver.contraction;
  words[JOB.mostShifts] = solver.mostShifts;
  words[JOB.valuesPerWindow] = valuesPerWindow(program);
  words[JOB.timeColumnLength] = timeColumnLength(program);
  for (const [d, { nodes, periodic }] of axes.entries()) {
    words[JOB.nodes + d] = nodes;
    words[JOB.tiles + d] = tilesOf(nodes);
    words[JOB.isPeriodic + d] = Number(periodic);
  }

  const dt = bdfFormula(windows.order).denominator * windows.timeStep;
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
    for (const own of cycles) words.set(own, JOB.cycles + 4 * cycle++);
  }
  return floats;
}
