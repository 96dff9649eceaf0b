import type { Fault } from "../numerics/newton.ts";
import { optimisedStep } from "../numerics/optimised-step.ts";
import { type OneStep, rungeKutta } from "../numerics/runge-kutta.ts";
import { imposeEnds, type System } from "../numerics/system.ts";
import { BACKWARD_EULER, LOBATTO_IIIC_2 } from "../numerics/tableaux.ts";
import type { Model } from "../problem/model.ts";
import type { Coarse } from "../problem/spec.ts";

interface Method {
  /** How many equal steps cover a window. */
  parts: number;
  create(system: System, dt: number): OneStep;
}

const lobatto = (system: System, dt: number): OneStep => rungeKutta(system, LOBATTO_IIIC_2, dt);

const METHODS: Record<Coarse, Method> = {
  euler: { parts: 1, create: (system, dt) => rungeKutta(system, BACKWARD_EULER, dt) },
  lobatto2: { parts: 1, create: lobatto },
  lobatto2x2: { parts: 2, create: lobatto },
  ocp: { parts: 1, create: optimisedStep },
};

const SPLITS = [1, 2, 4, 16];

/** The paper's G. Parareal corrects whatever it returns, so a step that fails is split, and at worst left out. */
export class CoarsePropagator {
  /** Whether Newton's method has needed shorter steps than were asked for. */
  wasSplit = false;
  /** Why a step was left out, until the caller clears it. */
  fault: Fault | null = null;
  private readonly model: Model;
  private readonly method: Method;
  /** By length, each with its matrix factored once. */
  private readonly steps = new Map<number, OneStep>();

  constructor(model: Model) {
    this.model = model;
    this.method = METHODS[model.spec.parareal.coarse];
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
      const fault = step(part === 0 ? state : out, start * timeStep, (start + length) * timeStep, out);
      if (fault) return fault;
    }
    return null;
  }
}
