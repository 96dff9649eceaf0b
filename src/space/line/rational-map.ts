import { canCompile, compile, type Instance } from "../../codegen/index.ts";
import { type Pole, times } from "../../numerics/complex.ts";
import type { Work } from "../../work.ts";
import type { RationalMap } from "../discretisation.ts";
import { ComplexTridiagonal } from "./complex-tridiagonal.ts";
import { MOST_POLE_PAIRS, type RationalKernelSize, rationalKernel } from "./rational-kernel.ts";
import type { System } from "./system.ts";

/** The coarse chain is the one part of a run that nothing else overlaps, so it gets kernels of its own. */
export function scalarRationalMap(system: System, poles: Pole[], dt: number): RationalMap | null {
  const [{ gather }] = poles;
  if (poles.length === 1 && gather.length === 1) return singlePole(system, poles[0], dt);
  return canCompile() && poles.length <= 2 * MOST_POLE_PAIRS ? new PolePairs(system, poles, dt) : null;
}

/** A single pole on a single level, in two fused passes: all that a linear problem's coarse step is. */
function singlePole(system: System, { shift, gather, spread }: Pole, dt: number): RationalMap {
  const solver = new ComplexTridiagonal(system, shift);
  const weight = times(gather[0], spread[0]);
  const slopes = new Float64Array(system.nodes);
  return {
    *lineariseInParts(state, time) {
      system.slopes(state, time, slopes);
      solver.factor(dt, slopes);
      yield system.nodes;
    },
    *applyInParts(values, out) {
      yield system.nodes;
      return solver.filter(values, weight, out);
    },
  };
}

/** The latest kernel stays, warm, for the next run. All maps of its size share it, and it holds the factors of one. */
let shared: { key: string; kernel: Instance; holder: PolePairs | null } | undefined;

function kernelOf(size: RationalKernelSize): NonNullable<typeof shared> {
  const key = JSON.stringify(size);
  if (shared?.key !== key) shared = { key, kernel: compile(rationalKernel(size)), holder: null };
  return shared;
}

/** Any number of poles, two to a vector. */
class PolePairs implements RationalMap {
  private readonly system: System;
  private readonly dt: number;
  private readonly levels: number;
  private readonly pairs: number;
  /** As the kernel's array of that name. */
  private readonly poles: number[];
  private readonly slopes: Float64Array;
  private readonly slot: NonNullable<typeof shared>;
  private isFactored = false;

  constructor(system: System, poles: Pole[], dt: number) {
    this.system = system;
    this.dt = dt;
    this.levels = poles[0].gather.length;
    this.pairs = Math.ceil(poles.length / 2);
    this.slopes = new Float64Array(system.nodes);
    this.slot = kernelOf({ nodes: system.nodes, levels: this.levels, isCoupled: system.massCoupling > 0 });
    // An odd pole's partner has its shift, and factors of zero.
    const numbers = poles.map(({ shift, gather, spread }) => [shift, ...gather, ...spread].flat());
    this.poles = numbers.flatMap((own, p) =>
      p % 2 === 1 ? [] : own.flatMap((number, k) => [number, numbers[p + 1]?.[k] ?? (k < 2 ? number : 0)]),
    );
  }

  *lineariseInParts(state: Float64Array, time: number): Work<void> {
    this.system.slopes(state, time, this.slopes);
    this.isFactored = false;
    yield this.system.nodes;
  }

  *applyInParts(levels: Float64Array, out: Float64Array): Work<number> {
    const { arrays, procedures } = this.slot.kernel;
    const length = this.levels * this.system.nodes;
    if (this.slot.holder !== this) this.writeConstants();
    if (this.slot.holder !== this || !this.isFactored) this.factor();
    arrays.levels.set(levels.subarray(0, length));
    const size = procedures.apply(this.pairs);
    out.set(arrays.levels.subarray(0, length));
    yield length * this.pairs;
    return size;
  }

  private writeConstants(): void {
    const { poles, isFree, CPrevious, CNext, CSum } = this.slot.kernel.arrays;
    const { nodes, capacityMass, ends } = this.system;
    poles.set(this.poles);
    isFree.fill(1);
    for (const { node, dirichlet } of ends) if (dirichlet) isFree[node] = 0;
    for (let i = 0; i < nodes; i++) {
      CPrevious[i] = i > 0 ? -capacityMass.offDiagonal[i - 1] : 0;
      CNext[i] = i < nodes - 1 ? -capacityMass.offDiagonal[i] : 0;
      CSum[i] = capacityMass.diagonal[i] - CPrevious[i] - CNext[i];
    }
  }

  /** A = dt (K - M diag(slopes)). */
  private factor(): void {
    const { arrays, procedures } = this.slot.kernel;
    const { APrevious, ANext, ASum } = arrays;
    const { nodes, mass, lower, upper, ends } = this.system;
    const { diagonal, offDiagonal } = mass;
    const { dt, slopes } = this;
    for (let i = 0; i < nodes; i++) {
      const before = i > 0 ? offDiagonal[i - 1] * slopes[i - 1] : 0;
      const after = i < nodes - 1 ? offDiagonal[i] * slopes[i + 1] : 0;
      APrevious[i] = dt * (lower[i] + before);
      ANext[i] = dt * (upper[i] + after);
      ASum[i] = -dt * (before + diagonal[i] * slopes[i] + after);
    }
    for (const { node, robinCoefficient } of ends) ASum[node] += dt * robinCoefficient;
    procedures.factor(this.pairs);
    this.slot.holder = this;
    this.isFactored = true;
  }
}
