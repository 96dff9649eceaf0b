import { Gmres } from "../../numerics/gmres.ts";
import { addMultiple, maxNorm, vectors } from "../../numerics/vectors.ts";
import type { Work } from "../../work.ts";
import type { LinearisedTerms, Stage, StageSolver } from "../discretisation.ts";
import { type AdiPlan, dampingFor, diffusionStiffness, lowestEigenvalue, planAdi, runCycle } from "./adi.ts";
import type { PlaneEquation } from "./equation.ts";
import { NodeBlocks } from "./node-blocks.ts";
import { addStencil } from "./stencil.ts";
import type { PlaneValues } from "./term-values.ts";

/** What a solve leaves of its right side. Two such reach rounding, and a third confirms it. */
const SOLVE_TOLERANCE = 1e-8;
/** What one cycle leaves. The factored preconditioner is seldom better than this anyway. */
const CYCLE_REDUCTION = 1e-3;
/** Roughly, at each node. */
const CYCLE_OPERATIONS = 64;
/** A smaller size has no reciprocal in float64. */
const LEAST_SIZE = 1e-300;

/**
 * Newton's equations on a plane, by GMRES. It is preconditioned by a round of the steps that `PlaneRows` describes,
 * with one real number in place of the weights of several stages: a small solve at each node, then an
 * alternating-direction cycle. Its vectors hold a *field* for each stage and species, in that order.
 */
export class PlaneStageSolver implements StageSolver {
  readonly isInexact = true;
  private readonly equation: PlaneEquation;
  private readonly values: PlaneValues;
  private readonly dt: number;
  private readonly terms: LinearisedTerms;
  private readonly weight: number;
  private readonly blocks: NodeBlocks;
  /** For each damping and species. */
  private readonly cycles: AdiPlan[][] = [];
  /** For each damping of a round, (2s - b) (s - E)^-1 at every node. */
  private readonly reactionSolves: Float64Array[] = [];
  private readonly gmres: Gmres;
  private readonly scratch: Float64Array[];
  private readonly work: Float64Array[];
  /** Of each species in the state. */
  private sizes: number[] = [];
  private hasNegativeBlock = false;

  constructor(
    equation: PlaneEquation,
    values: PlaneValues,
    weights: Float64Array,
    dt: number,
    terms: LinearisedTerms,
  ) {
    const { mesh, species } = equation;
    const stages = Math.sqrt(weights.length);
    this.equation = equation;
    this.values = values;
    this.dt = dt;
    this.terms = terms;
    this.weight = meanModulus(weights, stages);
    this.blocks = new NodeBlocks(equation, weights, dt);
    this.gmres = new Gmres(stages * species.length * mesh.nodes);
    this.scratch = vectors(mesh.nodes, 2);
    this.work = vectors(stages * species.length * mesh.nodes, 6);
  }

  *factorInParts(stages: readonly Stage[]): Work<void> {
    const { blocks, cycles, reactionSolves, dt, weight } = this;
    const operators = this.equation.species.map((species) => species.operators);
    const lowest = operators.map((pair) => lowestEigenvalue(pair, weight, dt));
    const ofSlopes = stages.map(({ state, time }, stage) => {
      this.values.slopes(state, time, this.terms, blocks.slopes);
      return blocks.takeSlopes(stage, lowest);
    });
    const ofDiffusion = operators.map((pair, species) => diffusionStiffness(pair, lowest[species], dt));
    reactionSolves.length = 1 + dampingFor(Math.min(Math.max(...ofSlopes), Math.max(...ofDiffusion)));
    for (const damping of reactionSolves.keys()) {
      cycles[damping] ??= operators.map((pair, species) =>
        planAdi(pair, dt, { lowest: lowest[species], damping, reduction: CYCLE_REDUCTION }),
      );
      reactionSolves[damping] ??= new Float64Array(blocks.matrices.length);
      const hasNegative = yield* blocks.invertInParts(cycles[damping], weight, reactionSolves[damping]);
      if (damping === 0) this.hasNegativeBlock = hasNegative;
    }
    this.sizes = this.fieldsOf(stages[0].state).map(maxNorm);
  }

  *solveInParts(values: Float64Array[]): Work<void> {
    const [lifted, right, unscaled] = this.work;
    const { length } = values[0];
    // The Dirichlet entries are known, and what they do to their neighbours moves to the right side.
    for (const [stage, given] of values.entries()) right.set(given, stage * length);
    lifted.set(right);
    this.clearPinned(right);
    addMultiple(lifted, -1, right);
    this.multiply(lifted, unscaled);
    addMultiple(right, -1, unscaled);
    yield* this.precondition(right);

    // Each species counts by its own size, as it does for Newton's method.
    const count = this.equation.species.length;
    const fields = this.fieldsOf(right);
    const moves = fields.map(maxNorm);
    const sizes = moves.map((move, field) => move + this.sizes[field % count]);
    const least = Math.max(Number.EPSILON * Math.max(...moves), LEAST_SIZE);
    const scales = sizes.map((size) => Math.max(size, least));
    const inverses = scales.map((scale) => 1 / scale);
    this.scale(right, inverses);
    const product = (vector: Float64Array, out: Float64Array): Work<void> =>
      this.scaledProduct(vector, scales, inverses, out);
    yield* this.gmres.solveInParts(product, right, SOLVE_TOLERANCE);
    this.scale(right, scales);
    addMultiple(right, 1, lifted);
    for (const [stage, solution] of values.entries())
      solution.set(right.subarray(stage * length, (stage + 1) * length));
  }

  isIndefinite(): boolean {
    return this.hasNegativeBlock;
  }

  /** The preconditioned matrix, on fields that are divided by their `scales`. */
  private *scaledProduct(
    vector: Float64Array,
    scales: number[],
    inverses: number[],
    out: Float64Array,
  ): Work<void> {
    const unscaled = this.work[2];
    unscaled.set(vector);
    this.scale(unscaled, scales);
    this.multiply(unscaled, out);
    yield* this.precondition(out);
    this.scale(out, inverses);
  }

  /** Newton's matrix, without its Dirichlet rows. */
  private multiply(vector: Float64Array, out: Float64Array): void {
    const { species } = this.equation;
    const [fields, results] = [this.fieldsOf(vector), this.fieldsOf(out)];
    this.blocks.apply(this.blocks.matrices, vector, out);
    for (const [index, field] of fields.entries())
      addStencil(species[index % species.length].operators, this.dt, field, results[index]);
    this.clearPinned(out);
  }

  private *precondition(vector: Float64Array): Work<void> {
    const { species } = this.equation;
    const [residual, correction, product] = this.work.slice(3);
    residual.set(vector);
    vector.fill(0);
    for (const [damping, reactionSolve] of this.reactionSolves.entries()) {
      this.blocks.apply(reactionSolve, residual, correction);
      this.clearPinned(correction);
      for (const [index, field] of this.fieldsOf(correction).entries()) {
        const which = index % species.length;
        runCycle(species[which].operators, this.cycles[damping][which], field, this.scratch);
        yield CYCLE_OPERATIONS * field.length;
      }
      addMultiple(vector, 1, correction);
      if (damping === this.reactionSolves.length - 1) return;
      this.multiply(correction, product);
      addMultiple(residual, -1, product);
    }
  }

  private clearPinned(vector: Float64Array): void {
    const { species } = this.equation;
    for (const [index, field] of this.fieldsOf(vector).entries())
      for (const node of species[index % species.length].pinned) field[node] = 0;
  }

  private scale(vector: Float64Array, factors: number[]): void {
    for (const [index, field] of this.fieldsOf(vector).entries())
      for (let node = 0; node < field.length; node++) field[node] *= factors[index];
  }

  private fieldsOf(vector: Float64Array): Float64Array[] {
    const { nodes } = this.equation.mesh;
    return Array.from({ length: vector.length / nodes }, (_, k) =>
      vector.subarray(k * nodes, (k + 1) * nodes),
    );
  }
}

/** The geometric mean of the moduli of the weights' eigenvalues, for up to three stages. */
function meanModulus(weights: Float64Array, stages: number): number {
  const at = (row: number, column: number): number =>
    row < stages && column % 3 < stages ? weights[row * stages + (column % 3)] : Number(row === column % 3);
  const minor = (k: number): number => at(1, k + 1) * at(2, k + 2) - at(1, k + 2) * at(2, k + 1);
  return Math.abs(at(0, 0) * minor(0) + at(0, 1) * minor(1) + at(0, 2) * minor(2)) ** (1 / stages);
}
