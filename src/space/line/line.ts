import { InputError } from "../../errors.ts";
import { pointEvaluator } from "../../formula/evaluate.ts";
import { substitute } from "../../formula/substitute.ts";
import { contradictedSides } from "../../problem/held-sides.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { type Formulas, SIDES, type Species } from "../../problem/species.ts";
import { finish } from "../../work.ts";
import { BranchGuard } from "../branch-guard.ts";
import type { Thinning } from "../discretisation.ts";
import { averageFormula, speciesOnGrid } from "../grid/averaging.ts";
import { axesOf } from "../grid/axis.ts";
import { discretiseField, evaluateField, type Field } from "../grid/projection.ts";
import { interpolationAt, listValues, thin } from "../grid/reporting.ts";
import { formulasAtNodes } from "./equation.ts";
import { lineNorm } from "./mass.ts";
import type { LineMesh } from "./mesh.ts";
import { cellPeclet } from "./peclet.ts";

/** A species as typed, and as the run takes its formulas. */
export interface LineSpecies {
  typed: Species;
  formulas: Formulas;
  /** The value of each end in time, or null if it is not a Dirichlet end. */
  dirichlet: (((time: number) => number) | null)[];
}

/** What every equation on a line has, whatever its terms: a mesh, a norm, Dirichlet ends, and states from formulas. */
export abstract class Line {
  readonly mesh: LineMesh;
  readonly size: number;
  readonly species: readonly string[];
  readonly x: Float64Array;
  protected readonly given: LineSpecies[];
  private readonly spec: Spec;
  private readonly guard: BranchGuard | null;
  private readonly initial: Float64Array;
  private readonly exactAtEnd: (Float64Array | null)[];

  constructor(spec: Spec) {
    const { problem } = spec;
    const [mesh] = axesOf(spec);
    this.mesh = mesh;
    this.x = mesh.x;
    this.spec = spec;
    this.given = finish(speciesOnGrid(spec)).map(({ typed, formulas }) => {
      const dirichlet = SIDES.map((side) =>
        typed[side]?.type === "dirichlet" ? pointEvaluator(formulas[side], ["t"]) : null,
      );
      return { typed, formulas, dirichlet };
    });
    this.species = this.given.map(({ typed }) => typed.name);
    this.size = this.species.length * mesh.nodes;
    this.guard = BranchGuard.of(
      formulasAtNodes(this.given, mesh),
      { x: mesh.x },
      mesh.nodes,
      this.species.length,
    );
    this.initial = this.stateOf("initial", 0);
    this.exactAtEnd = this.given.map(
      (own) =>
        own.formulas.exact &&
        evaluateField(fieldOf(own, "exact"), mesh.x.subarray(0, mesh.nodes), problem.endTime),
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

  confine(state: Float64Array, correction: Float64Array, time: number): boolean {
    return this.guard?.confine(state, correction, time) ?? false;
  }

  initialState(): Float64Array {
    return this.initial.slice();
  }

  exactState(time: number): Float64Array {
    return this.stateOf("exact", time);
  }

  /** Over the species that have an exact solution. */
  exactError(state: Float64Array): number | null {
    const errors = this.exactAtEnd.flatMap((exact, species) =>
      exact ? [this.speciesNorm(exact.map((value, i) => state[species * exact.length + i] - value))] : [],
    );
    return errors.length > 0 ? Math.hypot(...errors) : null;
  }

  listed(values: Float64Array): number[] {
    return listValues([this.mesh], values);
  }

  interpolationAt(point: number): { nodes: number[]; weights: number[] } {
    return interpolationAt([this.mesh], point);
  }

  thin(count: number): Thinning {
    return thin([this.mesh], this.species.length, count);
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
