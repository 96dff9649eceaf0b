import { ComplexTridiagonal, partialFraction } from "../numerics/complex-tridiagonal.ts";
import { type Effort, type Fault, LARGEST_VALUE, MAX_NEWTON_PASSES } from "../numerics/newton.ts";
import { optimisedStep } from "../numerics/optimised-step.ts";
import { type OneStep, rungeKutta } from "../numerics/runge-kutta.ts";
import { type RationalFunction, STABILITY_FUNCTIONS } from "../numerics/stability.ts";
import { imposeEnds, maxNorm, type System, vectors } from "../numerics/system.ts";
import { BACKWARD_EULER, LOBATTO_IIIC_2, type Tableau } from "../numerics/tableaux.ts";
import type { Model } from "../problem/model.ts";
import type { Coarse } from "../problem/spec.ts";

interface Method {
  /** How many equal steps cover a window. */
  parts: number;
  /** Of one of those steps. */
  stability: RationalFunction;
  /** Whether the reaction is implicit, and so part of the operator that `stability` is a function of. */
  isImplicit: boolean;
  create(system: System, dt: number): OneStep;
}

/** Newton leaves about the square of its last correction, and the iteration mends even that. */
const COARSE_EFFORT: Effort = { sufficient: 1e-7, passes: MAX_NEWTON_PASSES };

function implicitMethod(parts: number, stability: RationalFunction, tableau: Tableau): Method {
  return {
    parts,
    stability,
    isImplicit: true,
    create: (system, dt) => rungeKutta(system, tableau, dt, COARSE_EFFORT),
  };
}

const METHODS: Record<Coarse, Method> = {
  euler: implicitMethod(1, STABILITY_FUNCTIONS.euler, BACKWARD_EULER),
  lobatto2: implicitMethod(1, STABILITY_FUNCTIONS.lobatto2, LOBATTO_IIIC_2),
  lobatto2x2: implicitMethod(2, STABILITY_FUNCTIONS.lobatto2, LOBATTO_IIIC_2),
  ocp: { parts: 1, stability: STABILITY_FUNCTIONS.ocp, isImplicit: false, create: optimisedStep },
};

const SPLITS = [1, 2, 4, 16];
/** These hold the memos to about 150 MB. Further steps start Newton's method from nothing. */
const MOST_MEMOS = 2 ** 15;
const MOST_MEMOISED_NODES = 2 ** 23;

/** The paper's G. Parareal corrects whatever it returns, so a step that fails is split, and at worst left out. */
export class CoarsePropagator {
  /** Whether G(u) - G(v) = R(dt A) (u - v), so that `propagateChange` may be used. */
  readonly isAffine: boolean;
  /** Whether Newton's method has needed shorter steps than were asked for. */
  wasSplit = false;
  /** Why a step was left out, until the caller clears it. */
  fault: Fault | null = null;
  private readonly model: Model;
  private readonly method: Method;
  /** dg/du, where it is fixed. */
  private readonly slopes: Float64Array;
  /** By length, each with its matrix factored once. */
  private readonly steps = new Map<number, OneStep>();
  private readonly resolvents = new Map<number, ComplexTridiagonal>();
  /** Newton's answers of the last iteration, by the step's start and length. */
  private readonly memos = new Map<string, Float64Array[]>();

  constructor(model: Model) {
    const { forcing } = model.system;
    this.model = model;
    this.method = METHODS[model.spec.parareal.coarse];
    [this.slopes] = vectors(model.system, 1);
    if (forcing.fixedSlope) forcing.slopes(model.history, 0, this.slopes);
    this.isAffine = forcing.fixedSlope && (this.method.isImplicit || maxNorm(this.slopes) === 0);
  }

  /** Carries `state` from fine step `from` to fine step `to`. */
  propagate(state: Float64Array, from: number, to: number, out: Float64Array): void {
    let fault: Fault | null = null;
    for (const split of SPLITS) {
      fault = this.inParts(state, from, to, split * this.method.parts, out);
      if (!fault) {
        this.wasSplit ||= split > 1;
        return;
      }
      if (fault === "overflow") break;
    }
    if (this.fault !== "overflow") this.fault = fault;
    out.set(state);
    imposeEnds(this.model.system, out, to * this.model.timeStep);
  }

  /** G(u + change) - G(u) over so many fine steps: one solve a part, with no source and no boundary values. */
  propagateChange(change: Float64Array, steps: number, out: Float64Array): void {
    const { parts, stability } = this.method;
    const { shift, weight } = partialFraction(stability);
    let resolvent = this.resolvents.get(steps);
    if (!resolvent) {
      resolvent = new ComplexTridiagonal(this.model.system, shift);
      resolvent.factor((steps / parts) * this.model.timeStep, [this.slopes]);
      this.resolvents.set(steps, resolvent);
    }
    for (let part = 0; part < parts; part++) {
      if (resolvent.filter(part === 0 ? change : out, weight, out) < LARGEST_VALUE) continue;
      this.fault = "overflow";
      out.fill(0);
    }
  }

  private inParts(
    state: Float64Array,
    from: number,
    to: number,
    parts: number,
    out: Float64Array,
  ): Fault | null {
    const { system, timeStep } = this.model;
    const length = (to - from) / parts;
    const step = this.steps.get(length) ?? this.method.create(system, length * timeStep);
    this.steps.set(length, step);
    for (let part = 0; part < parts; part++) {
      const start = from + part * length;
      const memo =
        system.forcing.linear || parts > this.method.parts ? undefined : this.memo(`${start} ${length}`);
      const fault = step(part === 0 ? state : out, start * timeStep, (start + length) * timeStep, out, memo);
      if (fault) return fault;
    }
    return null;
  }

  private memo(key: string): Float64Array[] | undefined {
    const { memos } = this;
    const hasRoom = memos.size < Math.min(MOST_MEMOS, MOST_MEMOISED_NODES / this.model.system.nodes);
    if (hasRoom && !memos.has(key)) memos.set(key, []);
    return memos.get(key);
  }
}
