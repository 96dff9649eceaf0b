import { InputError } from "../../errors.ts";
import { pointEvaluator } from "../../formula/evaluate.ts";
import { substitute } from "../../formula/substitute.ts";
import { contradictedSides } from "../../problem/held-sides.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { SIDES } from "../../problem/species.ts";
import { finish } from "../../work.ts";
import { averageFormula, speciesOnGrid } from "../grid/averaging.ts";
import { axesOf } from "../grid/axis.ts";
import { GridProblem } from "../grid/grid-problem.ts";
import { discretiseField, evaluateField, type Field } from "../grid/projection.ts";
import type { GivenSpecies } from "../grid/sampled-formulas.ts";
import { splitReaction } from "./equation.ts";
import { lineNorm } from "./mass.ts";
import type { LineMesh } from "./mesh.ts";
import { cellPeclet } from "./peclet.ts";

/** A species as typed, and as the run takes its formulas. */
export interface LineSpecies extends GivenSpecies {
  /** The value of each end in time, or null if it is not a Dirichlet end. */
  dirichlet: (((time: number) => number) | null)[];
}

/** What every equation on a line has, whatever its terms: a mesh, a norm, Dirichlet ends, and states from formulas. */
export abstract class Line extends GridProblem {
  readonly mesh: LineMesh;
  protected readonly given: LineSpecies[];
  protected readonly initial: Float64Array;
  protected readonly exactAtEnd: (Float64Array | null)[];
  private readonly spec: Spec;

  constructor(spec: Spec) {
    const [mesh] = axesOf(spec);
    const given = finish(speciesOnGrid(spec));
    const reactions = given.map(({ formulas }) => splitReaction(formulas.reaction).atNodes);
    super([mesh], { x: mesh.x }, given, reactions);
    this.mesh = mesh;
    this.spec = spec;
    this.given = given.map(({ typed, formulas }) => {
      const dirichlet = SIDES.map((side) =>
        typed[side]?.type === "dirichlet" ? pointEvaluator(formulas[side], ["t"]) : null,
      );
      return { typed, formulas, dirichlet };
    });
    this.initial = this.stateOf("initial", 0);
    this.exactAtEnd = this.given.map(
      (own) =>
        own.formulas.exact &&
        evaluateField(fieldOf(own, "exact"), mesh.x.subarray(0, mesh.nodes), spec.problem.endTime),
    );
  }

  get cellPeclet(): number {
    return finish(cellPeclet(this.spec));
  }

  speciesNorm(values: Float64Array): number {
    return lineNorm(this.mesh, values);
  }

  imposeDirichlet(state: Float64Array, time: number): void {
    const { nodes } = this.mesh;
    for (let species = 0; species < this.given.length; species++) {
      const [left, right] = this.given[species].dirichlet;
      if (left) state[species * nodes] = left(time);
      if (right) state[species * nodes + nodes - 1] = right(time);
    }
  }

  exactState(time: number): Float64Array {
    return this.stateOf("exact", time);
  }

  private stateOf(key: "initial" | "exact", time: number): Float64Array {
    const state = new Float64Array(this.size);
    // A projection that was pinned to an end at which the solution jumps would overshoot.
    const jumps = this.mesh.isLumped ? [] : contradictedSides(this.spec);
    for (const [species, own] of this.given.entries()) {
      const pinned = own.dirichlet.map((valueAt, side) => {
        const value = valueAt?.(time) ?? null;
        if (value === null || Number.isFinite(value)) return value;
        const path = `${own.typed.pathOf(SIDES[side])}.value`;
        throw new InputError(path, `gives ${value} at t = ${brief(time)}; it must be finite there`);
      });
      const field = fieldOf(own, key);
      if (key === "exact" && this.spec.grid.sampling === "average") {
        const formula = substitute(field.formula, "t", time);
        field.formula = finish(averageFormula(this.spec, [this.mesh], { ...field, key: "initial", formula }));
      }
      for (const jump of jumps) if (jump.species === species) pinned[jump.side === "left" ? 0 : 1] = null;
      state.set(discretiseField(this.mesh, field, time, pinned), species * this.mesh.nodes);
    }
    this.imposeDirichlet(state, time);
    return state;
  }
}

export function fieldOf(
  { typed, formulas }: LineSpecies,
  key: "initial" | "exact" | "capacity" | "diffusion" | "advection",
): Field {
  const formula = formulas[key];
  if (!formula) throw new Error(`${typed.name} has no ${key} formula`);
  return { path: typed.pathOf(key), formula };
}
