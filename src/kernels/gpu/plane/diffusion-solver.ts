import { BackendError } from "../../../errors.ts";
import { adiShifts } from "../../../numerics/adi-shifts.ts";
import { DEEPEST_DAMPING } from "./layouts.ts";
import { type LineShape, type ShiftedLine, shapeLines, tabulateFactors } from "./line-factors.ts";
import type { PlaneProgram } from "./program.ts";

/**
 * The share of an error that a cycle of shifts may leave: nearly all that f32 can give, unless a reaction's slopes
 * limit what a pass gains in any case.
 */
const REDUCTION = { alone: 1e-6, withSlopes: 1e-3 };
const F32_ROUNDING = 2 ** -24;
/** Beyond this ratio of its eigenvalues, a matrix hides its lowest mode in the rounding of an f32 residual. */
const LARGEST_CONDITION = 1e8;

/** What the solves know of one species. */
export interface SpeciesSolves {
  /** b in reaction.wgsl. */
  lowestEigenvalue: number;
  /** For each damping, its first shift and how many it has. */
  cycles: [number, number][];
}

/** The plan of the line solves, which is the same in every arithmetic. */
export interface DiffusionSolver {
  species: SpeciesSolves[];
  /** By direction. */
  shapes: LineShape[];
  factors: Float32Array[];
  mostShifts: number;
  /** The most that a solve leaves of an error, with rounding. */
  contraction: number;
}

/** Throws a BackendError for a plane that the kernels cannot solve on. */
export function planSolves({ plan, columns, hasSlopes }: PlaneProgram, mostThreads: number): DiffusionSolver {
  const { mesh, equation } = plan.space;
  const { weights, dt } = plan;
  const shapes = mesh.axes.map(({ nodes }, d) => shapeLines(nodes, mesh.axes[1 - d].nodes, mostThreads));
  const lines: ShiftedLine[][] = [[], []];
  let contraction = 0;

  const species = equation.species.map(({ operators }, s): SpeciesSolves => {
    const lowest = operators.map(({ smallest }) => dt * smallest);
    const spread = Math.max(...operators.map(({ smallest, largest }) => dt * (largest - smallest)));
    const lowestEigenvalue = weights[0] + dt * columns.species[s].decay + lowest[0] + lowest[1];
    const condition = 1 + (2 * spread) / lowestEigenvalue;
    if (!(condition <= LARGEST_CONDITION))
      throw new BackendError("the step is too long beside the mesh for the GPU's f32 solves on a plane");

    // A solve averages the rounding of a rough residual over many nodes, at least along one line.
    const rounding = F32_ROUNDING * condition ** 0.75;
    const wanted = Math.max(hasSlopes ? REDUCTION.withSlopes : REDUCTION.alone, rounding);
    const deepest = hasSlopes ? Math.min(Math.round(Math.log2(2 * condition - 1) / 2), DEEPEST_DAMPING) : 0;
    const cycles = Array.from({ length: deepest + 1 }, (_, damping): [number, number] => {
      // Each direction takes half of s, in place of its own lowest eigenvalue.
      const half = (lowestEigenvalue * (1 + 4 ** damping)) / 4;
      const { shifts, reduction } = adiShifts(half, half + spread, wanted);
      contraction = Math.max(contraction, reduction + 4 * rounding);
      for (const [d, operator] of operators.entries())
        lines[d].push(...shifts.map((shift) => ({ operator, dt, offset: half - lowest[d], shift })));
      return [lines[0].length - shifts.length, shifts.length];
    });
    return { lowestEigenvalue, cycles };
  });

  return {
    species,
    shapes,
    factors: lines.map((shifted, d) => tabulateFactors(shifted, shapes[d])),
    mostShifts: Math.max(...species.flatMap(({ cycles }) => cycles.map(([, count]) => count))),
    contraction,
  };
}
