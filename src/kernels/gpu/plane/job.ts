import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import type { Load } from "../kernel.ts";
import { stepTolerance } from "../newton.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import { JOB, SPECIES } from "./layouts.ts";
import { tilesOf } from "./line-factors.ts";
import type { PlaneProgram } from "./program.ts";

/** `Job` of job.wgsl. */
export function describeJob(program: PlaneProgram, solver: DiffusionSolver, load: Load): Float32Array {
  const { space, dt, runSteps } = program.plan;
  const { axes } = space.mesh;
  const floats = new Float32Array(JOB.end);
  const words = new Uint32Array(floats.buffer);
  floats[JOB.tolerance] = stepTolerance(program.arithmetic, runSteps);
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
