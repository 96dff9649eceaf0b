import {
  addBlocks,
  addVectors,
  applyBlock,
  type Block,
  blockOf,
  invertBlock,
  isZero,
  multiplyBlocks,
  StoredBlocks,
  type Vector,
} from "../codegen/blocks.ts";
import type { Code, Int, KernelArray, ModuleBuilder, Real } from "../codegen/index.ts";
import { carry, forSnapping } from "../codegen/loops.ts";
import type { ElementRows, NodeRows } from "./rows.ts";

/** How far the diagonal of a pivot times its inverse may lie from 1. That measure is the same in any units. */
const INVERSE_TOLERANCE = 1e-12;

/** All that the code of an elimination depends on. The number of nodes is a run-time value. */
export interface EliminationShape {
  /** Which entries of a block may be other than 0, even after products and inverses. */
  pattern: boolean[][];
  mostNodes: number;
  periodic: boolean;
  /** Whether two fronts work from the ends to the middle, so that the processor overlaps their recurrences. */
  isTwoEnded: boolean;
  /** Whether all lanes have the same matrix. */
  isShared: boolean;
  /** Whether `forward` counts the pivots that needed an exchange of rows, which lanes cannot make. */
  checksPivots?: boolean;
}

/** The rows of a system, which the elimination asks for on its way, so that they never pass through memory. */
export interface RowSource<Values> {
  /** The index of the last node. */
  last: Int;
  /** What the other methods need of a node. */
  at(node: Int): Values;
  diagonal(node: Int, values: Values, isEnd: boolean): NodeRows<Real>;
  element(element: Int, first: Values, second: Values): ElementRows<Real>;
  /** What the left end, side 0, or the right end adds to its node. A row that is `pinned` just reads x = that value. */
  end(side: number, values: Values): NodeRows<Real> & { pinned: (Real | null)[] };
}

/** What a pass brings to a node. */
interface Front<Values> {
  values: Values;
  /** The node's rows so far, with the nodes behind it eliminated. */
  rows: NodeRows<Real>;
  /** The flow in the element behind it. */
  flow: Vector;
  /** Negative once a pivot's determinant has been. */
  sign: Real;
  inaccurate: Real;
  /** A ring's last node stays to the end: this node's coupling to it, its coupling to this node, and its rows so far. */
  ring: { toLast: Block; fromLast: Block; last: NodeRows<Real> } | null;
}

type Factor = "inverse" | "forward" | "backward" | "ofLast" | "forwardToLast";

/**
 * Writes Thomas's algorithm on blocks, cyclic on a ring. Once a node is eliminated,
 *
 *     x = inverse residual + backward x_next + ofLast x_last
 *
 * Pivots are built from row sums, so nothing large is subtracted.
 */
export class Elimination {
  /** After a pass that factors: `sign` and `inaccurate` of the whole matrix. */
  readonly verdict: KernelArray;
  /**
   * That first term, or its residual where the matrix is shared: one array for each row, with a spare entry.
   * The backward pass has no more use for an entry once it has applied it.
   */
  readonly reduced: KernelArray[];
  private readonly shape: EliminationShape;
  private readonly factors: Record<Factor, StoredBlocks>;

  constructor(module: ModuleBuilder, shape: EliminationShape) {
    const { pattern, mostNodes, isShared } = shape;
    const stored = (name: Factor): StoredBlocks =>
      new StoredBlocks(module, name, pattern, mostNodes, isShared);
    this.shape = shape;
    this.verdict = module.laneArray("verdict", 2);
    this.reduced = pattern.map((_, row) => module.laneArray(`reduced${row}`, mostNodes + 1));
    this.factors = {
      inverse: stored("inverse"),
      forward: stored("forward"),
      backward: stored("backward"),
      ofLast: stored("ofLast"),
      forwardToLast: stored("forwardToLast"),
    };
  }

  /**
   * Returns x at the node where the pass ends. To `factor` keeps the matrix for a later pass to `reuse`;
   * to `solve` keeps only what the backward pass needs.
   */
  forward<Values>(code: Code, mode: "factor" | "solve" | "reuse", source: RowSource<Values>): Vector {
    const { last } = source;
    const pass = new ForwardPass(code, this.shape, source, this.reduced, (name, node, compute) => {
      if (mode === "reuse") return this.factors[name].get(code, node);
      const block = compute();
      if (mode === "factor" || name === "backward" || name === "ofLast") this.factors[name].set(node, block);
      return block;
    });
    const { solution, sign, inaccurate } = this.shape.isTwoEnded
      ? pass.fromBothEnds(middleOf(last))
      : pass.fromTheLeft();
    if (mode !== "reuse") for (const [k, value] of [sign, inaccurate].entries()) this.verdict.set(k, value);
    return solution;
  }

  /** Calls `apply` for every node. `known` is what `forward` returned. */
  backward(code: Code, last: Int, known: Vector, apply: (node: Int, solution: Vector) => void): void {
    const { isTwoEnded, isShared, periodic } = this.shape;
    const meeting = isTwoEnded ? middleOf(last) : last;
    const fronts = (isTwoEnded ? [0, 1] : [0]).map(() => known.map((entry) => code.variable(entry)));
    const substitute = (side: number, node: Int): void => {
      const reduced = this.reduced.map((row) => row.get(node));
      const solution = addVectors(
        // A shared matrix keeps its inverses, and this pass has more registers to spare for them.
        isShared ? applyBlock(this.factors.inverse.get(code, node), reduced) : reduced,
        ...(periodic ? [applyBlock(this.factors.ofLast.get(code, node), known)] : []),
        applyBlock(
          this.factors.backward.get(code, node),
          fronts[side].map(({ value }) => value),
        ),
      );
      for (const [row, variable] of fronts[side].entries()) variable.value = solution[row];
      apply(node, solution);
    };
    apply(meeting, known);
    const pairs = isTwoEnded ? last.minus(meeting) : last;
    if (isTwoEnded) code.if(pairs.is("<", meeting), () => substitute(0, pairs));
    forSnapping(code, 0, pairs, fronts.flat(), (done) => {
      substitute(0, pairs.minus(1).minus(done));
      if (isTwoEnded) substitute(1, meeting.plus(1).plus(done));
    });
  }
}

/** The left front has as many elements as the right one, or one more. */
function middleOf(last: Int): Int {
  return last.plus(1).over(2);
}

type Outcome = { solution: Vector } & Pick<Front<unknown>, "sign" | "inaccurate">;
type Keep = (name: Factor, node: Int, compute: () => Block) => Block;

class ForwardPass<Values> {
  private readonly code: Code;
  private readonly shape: EliminationShape;
  private readonly source: RowSource<Values>;
  private readonly reduced: KernelArray[];
  private readonly keep: Keep;

  constructor(
    code: Code,
    shape: EliminationShape,
    source: RowSource<Values>,
    reduced: KernelArray[],
    keep: Keep,
  ) {
    this.code = code;
    this.shape = shape;
    this.source = source;
    this.reduced = reduced;
    this.keep = keep;
  }

  fromTheLeft(): Outcome {
    const { code, source } = this;
    const { last } = source;
    const seam = this.shape.periodic ? source.element(last, source.at(last), source.at(code.int(0))) : null;
    const carried = carry(code, this.open(0, seam));
    const recurrences = carried.variablesOf(({ rows, ring }) => [
      rows.residual,
      ...(ring ? [ring.toLast, ring.fromLast] : []),
    ]);
    forSnapping(code, 1, last, recurrences, (node) => carried.set(this.cross(0, node, carried.get())));

    const front = carried.get();
    const end = seam ? null : source.end(1, front.values);
    // To a ring's last node, x_last is its own value: those couplings have no difference to act on.
    const rest = seam && front.ring ? addRows(seam.first, front.ring.last) : (end as NodeRows<Real>);
    const netFlow = front.flow.map((behind, row) => (seam?.flow[row] ?? code.real(0)).minus(behind));
    const rows = addRows(front.rows, { ...rest, residual: addVectors(rest.residual, netFlow) });
    return this.close(last, pinRows(code, rows, end?.pinned), front);
  }

  fromBothEnds(middle: Int): Outcome {
    const { code, source } = this;
    const fronts = [0, 1].map((side) => carry(code, this.open(side, null)));
    const recurrences = fronts.flatMap((front) => front.variablesOf(({ rows }) => rows.residual));
    const shorter = source.last.minus(middle);
    const advance = (side: number, node: Int): void =>
      fronts[side].set(this.cross(side, node, fronts[side].get()));
    forSnapping(code, 1, shorter, recurrences, (distance) => {
      advance(0, distance);
      // Without a store that needs it, V8 puts off this front's arithmetic until after the other's, and runs out of registers.
      for (const [row, entry] of fronts[0].get().rows.residual.entries())
        this.reduced[row].set(this.shape.mostNodes, entry);
      advance(1, source.last.minus(distance));
    });
    code.if(shorter.is("<", middle), () => advance(0, shorter));

    const [left, right] = fronts.map((front) => front.get());
    // Both fronts have counted the middle node's diagonal, so it is taken off once.
    const twice = addRows(left.rows, right.rows);
    const diagonal = source.diagonal(middle, left.values, false);
    const rows = {
      residual: twice.residual.map((entry, row) =>
        entry.minus(diagonal.residual[row]).plus(right.flow[row].minus(left.flow[row])),
      ),
      rowSum: blockOf(twice.rowSum.length, (row, column) =>
        twice.rowSum[row][column].minus(diagonal.rowSum[row][column]),
      ),
    };
    const inaccurate = left.inaccurate.plus(right.inaccurate);
    return this.close(middle, rows, { sign: left.sign.min(right.sign), inaccurate });
  }

  /** Eliminates an end, and leaves room in the front for what later nodes fill in. */
  private open(side: number, seam: ElementRows<Real> | null): Front<Values> {
    const { code, source } = this;
    const node = side === 0 ? code.int(0) : source.last;
    const values = source.at(node);
    const zeros = this.reduced.map(() => code.real(0));
    const end = seam ? null : source.end(side, values);
    const ring = seam && {
      toLast: seam.second.coupling,
      fromLast: seam.first.coupling,
      last: { residual: zeros, rowSum: zeros.map(() => zeros) },
    };
    const rows = addRows(source.diagonal(node, values, !seam), seam?.second ?? (end as NodeRows<Real>));
    const start = { values, rows, flow: seam?.flow ?? zeros, sign: code.real(1), inaccurate: zeros[0], ring };
    const front = this.cross(side, node, start, end?.pinned);

    const variable = (value: Real): Real => (isZero(value) ? code.variable(value).value : value);
    const filled = (block: Block): Block =>
      blockOf(block.length, (row, column) =>
        this.shape.pattern[row][column] ? variable(block[row][column]) : zeros[0],
      );
    const withRoom = ({ residual, rowSum }: NodeRows<Real>): NodeRows<Real> => ({
      residual: residual.map(variable),
      rowSum: filled(rowSum),
    });
    return {
      ...front,
      rows: withRoom(front.rows),
      ring: front.ring && {
        toLast: filled(front.ring.toLast),
        fromLast: filled(front.ring.fromLast),
        last: withRoom(front.ring.last),
      },
    };
  }

  /** Finishes a node's rows with the element ahead of it, and eliminates it from the rows of the node beyond. */
  private cross(side: number, node: Int, front: Front<Values>, pinned?: (Real | null)[]): Front<Values> {
    const { code, source } = this;
    const { ring } = front;
    const next = node.shifted(side === 0 ? 1 : -1);
    const values = source.at(next);
    const element =
      side === 0 ? source.element(node, front.values, values) : source.element(next, values, front.values);
    const [near, far] = side === 0 ? [element.first, element.second] : [element.second, element.first];
    const netFlow = element.flow.map((ahead, row) =>
      side === 0 ? ahead.minus(front.flow[row]) : front.flow[row].minus(ahead),
    );
    // The front's part comes last in each sum, since it waits for the node before.
    const gathered = addRows({ ...near, residual: addVectors(near.residual, netFlow) }, front.rows);
    const { residual, rowSum } = pinRows(code, gathered, pinned);
    const coupling = near.coupling.map((entries, row) =>
      pinned?.[row] ? entries.map(() => code.real(0)) : entries,
    );

    const pivot = this.invert(node, addBlocks(coupling, ...(ring ? [ring.toLast] : []), rowSum), front);
    const kept = (name: Factor, left: Block, right: Block): Block =>
      this.keep(name, node, () => multiplyBlocks(left, right));
    const passedOn = (forward: Block): NodeRows<Real> => ({
      residual: applyBlock(forward, residual),
      rowSum: multiplyBlocks(forward, rowSum),
    });
    const forward = kept("forward", far.coupling, pivot.inverse);
    const rows = addRows(addRows(far, source.diagonal(next, values, false)), passedOn(forward));
    kept("backward", pivot.inverse, coupling);
    const reduced = this.shape.isShared ? residual : applyBlock(pivot.inverse, residual);
    for (const [row, entry] of reduced.entries()) this.reduced[row].set(node, entry);
    const ahead = { values, rows, flow: element.flow, sign: pivot.sign, inaccurate: pivot.inaccurate };
    if (!ring) return { ...ahead, ring };

    kept("ofLast", pivot.inverse, ring.toLast);
    const forwardToLast = kept("forwardToLast", ring.fromLast, pivot.inverse);
    return {
      ...ahead,
      ring: {
        toLast: multiplyBlocks(forward, ring.toLast),
        fromLast: multiplyBlocks(forwardToLast, coupling),
        last: addRows(ring.last, passedOn(forwardToLast)),
      },
    };
  }

  private close(node: Int, { residual, rowSum }: NodeRows<Real>, before: Omit<Outcome, "solution">): Outcome {
    const { inverse, ...verdict } = this.invert(node, rowSum, before);
    return { solution: applyBlock(inverse, residual), ...verdict };
  }

  private invert(
    node: Int,
    pivot: Block,
    before: Omit<Outcome, "solution">,
  ): typeof before & { inverse: Block } {
    const { code } = this;
    const { inverse, sign } = invertBlock(code, pivot);
    const checks = this.shape.checksPivots ? multiplyBlocks(pivot, inverse) : [];
    const misses = checks.map((entries, k) =>
      entries[k].minus(1).abs().is("<", INVERSE_TOLERANCE).select(0, 1),
    );
    return {
      inverse: this.keep("inverse", node, () => inverse),
      sign: sign.is("<", 0).select(sign, before.sign),
      inaccurate: code.sum([before.inaccurate, ...misses]),
    };
  }
}

function addRows(a: NodeRows<Real>, b: NodeRows<Real>): NodeRows<Real> {
  return { residual: addVectors(a.residual, b.residual), rowSum: addBlocks(a.rowSum, b.rowSum) };
}

function pinRows(
  code: Code,
  { residual, rowSum }: NodeRows<Real>,
  pinned: (Real | null)[] = [],
): NodeRows<Real> {
  return {
    residual: residual.map((entry, row) => pinned[row] ?? entry),
    rowSum: blockOf(rowSum.length, (row, column) =>
      pinned[row] ? code.real(Number(row === column)) : rowSum[row][column],
    ),
  };
}
