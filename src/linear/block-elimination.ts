import type { Work } from "../work.ts";
import { PivotedInverse } from "./pivoted-inverse.ts";

/** A ring's couplings to its last node decay along it, and would end as subnormal numbers, which are slow. */
const NEGLIGIBLE_COUPLING = 1e-280;
const NODES_IN_PART = 256;

/**
 * Solves a block tridiagonal system, cyclic on a ring, whose row i is given on differences:
 *
 *     rowSum_i x_i + toPrevious_i (x_i - x_(i-1)) + toNext_i (x_i - x_(i+1)) = b_i
 *
 * The elimination keeps that form. With z the last node's unknown, which only a ring needs,
 *
 *     x_i = y_i + backward_i x_(i+1) + fromLast_i z        passedOn_i = 1 - backward_i - fromLast_i
 *
 * and the next row's sum grows by its toPrevious times passedOn_i. Nothing large is subtracted.
 */
export class BlockElimination {
  /** Each is indexed [node][row][column]. `factor` leaves the inverse pivots in `rowSum`, and `backward` in `toNext`. */
  readonly rowSum: Float64Array;
  readonly toPrevious: Float64Array;
  readonly toNext: Float64Array;
  /** b before `solve`, and x after it. It is indexed [row][node]. */
  readonly values: Float64Array;
  /** Whether a pivot's determinant was negative. */
  hasNegativePivot = false;
  private readonly nodes: number;
  private readonly size: number;
  private readonly periodic: boolean;
  private readonly inverter: PivotedInverse;
  private readonly fromLast: Float64Array;
  /** The last row's coupling to each node, at the moment when that node is eliminated. */
  private readonly lastToNode: Float64Array;
  private readonly passedOn: Float64Array;
  private readonly gathered: Float64Array;
  private readonly toLast: Float64Array;
  private readonly row: Float64Array;

  constructor(nodes: number, size: number, periodic: boolean) {
    const blocks = (count: number): Float64Array => new Float64Array(count * size * size);
    this.nodes = nodes;
    this.size = size;
    this.periodic = periodic;
    this.inverter = new PivotedInverse(size);
    [this.rowSum, this.toPrevious, this.toNext] = [nodes, nodes, nodes].map(blocks);
    [this.fromLast, this.lastToNode] = [nodes, nodes].map((count) => blocks(periodic ? count : 0));
    [this.passedOn, this.gathered, this.toLast] = [1, 1, 1].map(blocks);
    this.values = new Float64Array(nodes * size);
    this.row = new Float64Array(size);
  }

  *factorInParts(): Work<void> {
    const { nodes, size, periodic, rowSum, toPrevious, toNext, passedOn, gathered, toLast } = this;
    const area = size * size;
    const last = (nodes - 1) * area;
    this.hasNegativePivot = false;
    passedOn.fill(0);
    for (let at = 0; at < (periodic ? last : last + area); at += area) {
      multiply(size, toPrevious, at, passedOn, 0, gathered, 0);
      if (periodic && at === 0) toLast.set(toPrevious.subarray(0, area));
      else if (periodic) multiply(size, toPrevious, at, this.fromLast, at - area, toLast, 0);
      for (let k = 0; k < area; k++) {
        gathered[k] += rowSum[at + k];
        rowSum[at + k] = gathered[k] + toLast[k] + toNext[at + k];
      }
      this.invertPivot(at);
      multiply(size, rowSum, at, gathered, 0, passedOn, 0);
      if (periodic) this.eliminateFromLastRow(at, last);
      else this.storeBackward(at);
      if (at % (NODES_IN_PART * area) === 0) yield NODES_IN_PART * area * size;
    }
    if (periodic) this.invertPivot(last);
  }

  solve(): void {
    const { nodes, periodic, toPrevious, toNext } = this;
    const last = nodes - 1;
    for (let node = 0; node < (periodic ? last : nodes); node++) {
      if (node > 0) this.addProduct(toPrevious, node, node - 1, node);
      this.applyInverse(node);
      if (periodic) this.addProduct(this.lastToNode, node, node, last);
    }
    if (periodic) this.applyInverse(last);
    for (let node = last - 1; node >= 0; node--) {
      this.addProduct(toNext, node, node + 1, node);
      if (periodic) this.addProduct(this.fromLast, node, last, node);
    }
  }

  private invertPivot(at: number): void {
    if (this.inverter.invert(this.rowSum, at) < 0) this.hasNegativePivot = true;
  }

  private storeBackward(at: number): void {
    const { size, toNext, passedOn, fromLast, periodic } = this;
    for (let k = 0; k < size * size; k++) toNext[at + k] = -passedOn[k] - (periodic ? fromLast[at + k] : 0);
    for (let k = 0; k < size * size; k += size + 1) toNext[at + k] += 1;
  }

  /** The last row of a ring starts with a coupling to node 0, which each elimination moves one node on. */
  private eliminateFromLastRow(at: number, last: number): void {
    const { size, rowSum, toPrevious, toNext, fromLast, lastToNode, gathered: gained } = this;
    const area = size * size;
    multiply(size, rowSum, at, this.toLast, 0, fromLast, at);
    this.storeBackward(at);
    if (at === 0) lastToNode.set(toNext.subarray(last));
    else multiply(size, lastToNode, at - area, toNext, at - area, lastToNode, at);
    for (let k = 0; k < area; k++) {
      if (at === last - area) lastToNode[at + k] += toPrevious[last + k];
      if (Math.abs(lastToNode[at + k]) < NEGLIGIBLE_COUPLING) lastToNode[at + k] = 0;
      if (Math.abs(fromLast[at + k]) < NEGLIGIBLE_COUPLING) fromLast[at + k] = 0;
    }
    multiply(size, lastToNode, at, this.passedOn, 0, gained, 0);
    for (let k = 0; k < area; k++) rowSum[last + k] += gained[k];
  }

  private applyInverse(node: number): void {
    const { nodes, size, rowSum, values, row } = this;
    for (let j = 0; j < size; j++) row[j] = values[j * nodes + node];
    for (let i = 0, entry = node * size * size; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += rowSum[entry++] * row[j];
      values[i * nodes + node] = sum;
    }
  }

  /** Adds a node's block times the values at the node `from` to those at the node `to`. */
  private addProduct(blocks: Float64Array, node: number, from: number, to: number): void {
    const { nodes, size, values } = this;
    for (let i = 0, entry = node * size * size; i < size; i++) {
      let sum = values[i * nodes + to];
      for (let j = 0; j < size; j++) sum += blocks[entry++] * values[j * nodes + from];
      values[i * nodes + to] = sum;
    }
  }
}

/** The product of the blocks at `left[leftAt]` and `right[rightAt]`, written at `out[outAt]`. */
function multiply(
  size: number,
  left: Float64Array,
  leftAt: number,
  right: Float64Array,
  rightAt: number,
  out: Float64Array,
  outAt: number,
): void {
  for (let row = 0; row < size * size; row += size) {
    for (let j = 0; j < size; j++) out[outAt + row + j] = 0;
    for (let k = 0; k < size; k++) {
      const factor = left[leftAt + row + k];
      if (factor === 0) continue;
      for (let j = 0; j < size; j++) out[outAt + row + j] += factor * right[rightAt + k * size + j];
    }
  }
}
