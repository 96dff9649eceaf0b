import { isNumber } from "../../formula/tree.ts";
import { PivotedInverse } from "../../linear/pivoted-inverse.ts";
import { addMultiple, vectors } from "../../numerics/vectors.ts";
import type { Work } from "../../work.ts";
import { type PlaneEquation, termsOf } from "./equation.ts";
import { pinnedNodes } from "./stencil.ts";

const NODES_IN_PART = 256;

/** The part of Newton's matrix that stays within a node, weights - dt J: see `PlaneStageSolver`. */
export class NodeBlocks {
  /** J, for each stage and each pair of species, at every node. The caller fills them in before `factor`. */
  readonly slopes: Float64Array[][];
  /** Whether some node's block has a negative determinant. */
  isIndefinite = false;
  private readonly equation: PlaneEquation;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly diffusion: { weight: number; gains: number[] };
  /** The rows of a block: one for each stage and species. */
  private readonly size: number;
  /** The pairs of species whose slope is not identically zero. */
  private readonly pairs: [own: number, other: number][];
  /** One for each node, or one for all if there is no slope. */
  private readonly inverses: Float64Array;

  /** `gains` has w + dt l for each species, where w is `weight`. */
  constructor(
    equation: PlaneEquation,
    weights: Float64Array,
    dt: number,
    diffusion: { weight: number; gains: number[] },
  ) {
    const { mesh, species } = equation;
    const stages = Math.sqrt(weights.length);
    this.equation = equation;
    this.weights = weights;
    this.dt = dt;
    this.diffusion = diffusion;
    this.size = stages * species.length;
    this.pairs = species.flatMap((terms, own) =>
      [...species.keys()]
        .filter((other) => termsOf(terms).some(({ byValue }) => !isNumber(byValue[other], 0)))
        .map((other): [number, number] => [own, other]),
    );
    const nodes = this.pairs.length > 0 ? mesh.nodes : 1;
    this.slopes = Array.from({ length: stages }, () => vectors(nodes, species.length ** 2));
    this.inverses = new Float64Array(nodes * this.size ** 2);
  }

  *factorInParts(): Work<void> {
    const { size, inverses, dt } = this;
    const count = this.equation.species.length;
    const area = size * size;
    inverses.set(this.blockWithoutSlopes());
    for (let filled = area; filled < inverses.length; filled *= 2) inverses.copyWithin(filled, 0, filled);
    this.forEachSlope((row, column, slopes) => {
      // A Dirichlet entry is not solved for, so nothing in its node may move it.
      for (const node of pinnedNodes(this.equation.species[row % count].operators)) slopes[node] = 0;
      for (let node = 0; node < slopes.length; node++)
        inverses[node * area + row * size + column] -= dt * slopes[node];
    });
    const inverse = new PivotedInverse(size);
    this.isIndefinite = false;
    for (let at = 0; at < inverses.length; at += area) {
      if (inverse.invert(inverses, at) < 0) this.isIndefinite = true;
      if (at % (NODES_IN_PART * area) === 0) yield NODES_IN_PART * area * size;
    }
  }

  /** out = (weights - dt J) fields */
  multiply(fields: Float64Array[], out: Float64Array[]): void {
    const { weights, dt } = this;
    const count = this.equation.species.length;
    const stages = this.size / count;
    for (const [row, result] of out.entries()) {
      result.fill(0);
      for (let stage = 0; stage < stages; stage++)
        addMultiple(
          result,
          weights[Math.floor(row / count) * stages + stage],
          fields[stage * count + (row % count)],
        );
    }
    this.forEachSlope((row, column, slopes) => {
      const [result, field] = [out[row], fields[column]];
      for (let node = 0; node < result.length; node++) result[node] -= dt * slopes[node] * field[node];
    });
  }

  /** Multiplies the fields by (w + dt l) (weights + dt l - dt J)^-1. */
  solve(fields: Float64Array[]): void {
    const { size, inverses } = this;
    const { gains } = this.diffusion;
    const stride = this.pairs.length > 0 ? size * size : 0;
    const given = new Float64Array(size);
    for (let node = 0; node < fields[0].length; node++) {
      for (let column = 0; column < size; column++) given[column] = fields[column][node];
      for (let row = 0, at = node * stride; row < size; row++) {
        let sum = 0;
        for (let column = 0; column < size; column++) sum += inverses[at++] * given[column];
        fields[row][node] = gains[row % gains.length] * sum;
      }
    }
  }

  private blockWithoutSlopes(): Float64Array {
    const { size, weights } = this;
    const { weight, gains } = this.diffusion;
    const count = gains.length;
    return new Float64Array(size * size).map((_, entry) => {
      const [row, column] = [Math.floor(entry / size), entry % size];
      if (row % count !== column % count) return 0;
      const own = weights[Math.floor(row / count) * (size / count) + Math.floor(column / count)];
      return row === column ? own + (gains[row % count] - weight) : own;
    });
  }

  private forEachSlope(visit: (row: number, column: number, slopes: Float64Array) => void): void {
    const count = this.equation.species.length;
    for (const [stage, slopes] of this.slopes.entries()) {
      for (const [own, other] of this.pairs)
        visit(stage * count + own, stage * count + other, slopes[own * count + other]);
    }
  }
}
