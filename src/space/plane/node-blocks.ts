import { PivotedInverse } from "../../linear/pivoted-inverse.ts";
import { vectors } from "../../numerics/vectors.ts";
import type { Work } from "../../work.ts";
import type { AdiPlan } from "./adi.ts";
import type { PlaneEquation } from "./equation.ts";

const NODES_IN_PART = 256;

/** The part of Newton's matrix that stays within a node. A block has a row for each stage and species. */
export class NodeBlocks {
  /** J for each pair of species, at every node. The caller fills them in before `takeSlopes`. */
  readonly slopes: Float64Array[];
  /** weights - dt J for each node, or once for all if there is no slope. */
  readonly matrices: Float64Array;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly size: number;

  constructor({ mesh, species, hasSlopes }: PlaneEquation, weights: Float64Array, dt: number) {
    this.weights = weights;
    this.dt = dt;
    this.size = Math.sqrt(weights.length) * species.length;
    this.slopes = vectors(hasSlopes ? mesh.nodes : 1, species.length ** 2);
    this.matrices = new Float64Array(this.slopes[0].length * this.size ** 2);
  }

  /** Fills in one stage's rows. Returns the stiffness of dt J, which is `PlaneRows`' E, beside each species' b. */
  takeSlopes(stage: number, lowest: number[]): number {
    const { size, slopes, matrices, weights, dt } = this;
    const count = lowest.length;
    let square = 0;
    for (let species = 0; species < count; species++) {
      for (let column = 0; column < size; column++) {
        const [ofStage, other] = [Math.floor(column / count), column % count];
        const weight = species === other ? weights[(stage * size) / count + ofStage] : 0;
        const [entries, opposite] = [slopes[species * count + other], slopes[other * count + species]];
        const [factor, scale] = [ofStage === stage ? dt : 0, (dt / lowest[species]) * (dt / lowest[other])];
        for (let node = 0; node < entries.length; node++) {
          matrices[(node * size + stage * count + species) * size + column] = weight - factor * entries[node];
          // A product of two opposite entries is the same in any units.
          square = Math.max(square, Math.abs(scale * entries[node] * opposite[node]));
        }
      }
    }
    return Math.sqrt(square);
  }

  /** Writes (2s - b) (s - E)^-1, where `weight` stands for the weights in s. Returns whether some determinant is negative. */
  *invertInParts(cycles: AdiPlan[], weight: number, out: Float64Array): Work<boolean> {
    const { size } = this;
    const inverse = new PivotedInverse(size);
    let hasNegative = false;
    out.set(this.matrices);
    for (let at = 0; at < out.length; at += size * size) {
      for (let row = 0; row < size; row++)
        out[at + row * (size + 1)] += cycles[row % cycles.length].splitShift - weight;
      if (inverse.invert(out, at) < 0) hasNegative = true;
      for (let row = 0, entry = at; row < size; row++)
        for (let column = 0; column < size; column++) out[entry++] *= cycles[row % cycles.length].gain;
      if (at % (NODES_IN_PART * size * size) === 0) yield NODES_IN_PART * size ** 3;
    }
    return hasNegative;
  }

  /** out = blocks times vector, for `matrices` or what `invertInParts` wrote. */
  apply(blocks: Float64Array, vector: Float64Array, out: Float64Array): void {
    const { size } = this;
    const [nodes, stride] = [vector.length / size, blocks.length > size * size ? size * size : 0];
    out.fill(0);
    for (let entry = 0; entry < size * size; entry++) {
      const [row, column] = [Math.floor(entry / size) * nodes, (entry % size) * nodes];
      for (let node = 0; node < nodes; node++)
        out[row + node] += blocks[node * stride + entry] * vector[column + node];
    }
  }
}
