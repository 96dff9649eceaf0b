import {
  addBlocks,
  addVectors,
  applyBlock,
  type Block,
  blockOf,
  invertBlock,
  multiplyBlocks,
  StoredBlocks,
  type Vector,
} from "../../../codegen/blocks.ts";
import {
  type Code,
  type IntLike,
  type KernelArray,
  type ModuleBuilder,
  range,
} from "../../../codegen/index.ts";
import { carry, forSnapping } from "../loops.ts";
import { withDirichletRows } from "./dirichlet.ts";
import { type Eliminated, type Front, withRoomToFill } from "./front.ts";
import type { SystemProblem } from "./problem.ts";
import { addRows, type ElementSide, type NodeValues, Rows } from "./rows.ts";

/**
 * Writes one solve of Newton's equations by block elimination, cyclic on a ring: the algorithm of
 * space/line/block-elimination.ts, with each element's terms evaluated on the way.
 */
export class BlockSolve {
  /** In its one entry, a negative number if the matrix is indefinite. */
  readonly sign: KernelArray;
  private readonly problem: SystemProblem;
  private readonly size: number;
  private readonly reduced: KernelArray;
  private readonly factors: Record<
    "inverse" | "toPrevious" | "backward" | "fromLast" | "lastToNode",
    StoredBlocks
  >;

  constructor(module: ModuleBuilder, problem: SystemProblem) {
    const { species, mesh, fixedJacobian } = problem.equation;
    const stored = (name: string): StoredBlocks =>
      new StoredBlocks(module, name, species.length, mesh.nodes, fixedJacobian);
    this.problem = problem;
    this.size = species.length;
    this.sign = module.laneArray("sign", 1);
    this.reduced = module.laneArray("reduced", species.length * mesh.nodes);
    this.factors = {
      inverse: stored("inverse"),
      toPrevious: stored("toPrevious"),
      backward: stored("backward"),
      fromLast: stored("fromLast"),
      lastToNode: stored("lastToNode"),
    };
  }

  /** Returns the last node's correction. Unless it `factors` the matrix, it reads the stored factors. */
  forward(code: Code, factors: boolean, guessAt: (node: IntLike) => Vector): Vector {
    const { mesh } = this.problem.equation;
    const last = mesh.nodes - 1;
    const rows = new Rows(code, this.problem);
    const valuesAt = (node: IntLike): NodeValues => rows.nodeValues(node, guessAt(node));
    const zeros = range(this.size).map(() => code.real(0));
    const nothing = zeros.map(() => zeros);

    const advance = (node: IntLike, front: Front): Front => {
      const next = typeof node === "number" ? node + 1 : node.shifted(1);
      const values = valuesAt(next);
      const { first, second, flow } = rows.element(node, front.values, values);
      const before = this.eliminate(code, factors, node, front, first, flow);
      return {
        values,
        rows: { ...second, ...addRows(second, rows.own(next, values)) },
        outflow: flow,
        before,
      };
    };

    const values = valuesAt(0);
    const seam = mesh.periodic ? rows.element(last, valuesAt(last), values) : null;
    const opening = seam?.second ?? { ...rows.end(0, values), coupling: nothing };
    const first = advance(0, {
      values,
      rows: { ...opening, ...addRows(opening, rows.own(0, values)) },
      outflow: seam?.flow ?? zeros,
      before: {
        reduced: zeros,
        passedOn: nothing,
        fromLast: seam ? blockOf(this.size, (row, column) => code.real(Number(row === column))) : nothing,
        lastToNext: seam?.first.coupling ?? nothing,
        last: { residual: zeros, excess: nothing },
        sign: code.real(1),
      },
    });
    const carried = carry(code, {
      ...first,
      before: withRoomToFill(code, this.problem.equation, first.before),
    });
    const recurrences = carried.variablesOf(({ before }) => [
      before.reduced,
      before.fromLast,
      before.lastToNext,
    ]);
    forSnapping(code, 1, last, recurrences, (node) => carried.set(advance(node, carried.get())));

    const front = carried.get();
    const closing = addRows(seam?.first ?? rows.end(1, front.values), front.before.last);
    // To the last node of a ring, x_last is its own value: that coupling has no difference to act on.
    const before = { ...front.before, fromLast: nothing, lastToNext: nothing };
    const { reduced, sign } = this.eliminate(
      code,
      factors,
      last,
      { ...front, before },
      { ...closing, coupling: nothing },
      seam?.flow ?? zeros,
    );
    if (factors) this.sign.set(0, sign);
    return reduced;
  }

  /** Calls `apply` for every node, from the last to the first. */
  backward(code: Code, atLast: Vector, apply: (node: IntLike, corrections: Vector) => void): void {
    const { backward, fromLast } = this.factors;
    const last = this.problem.equation.mesh.nodes - 1;
    const latest = atLast.map((correction) => code.variable(correction));
    apply(last, atLast);
    forSnapping(code, 0, last, latest, (done) => {
      const node = code.int(last - 1).minus(done);
      const corrections = addVectors(
        this.problem.entriesOf(node).map((entry) => this.reduced.get(entry)),
        applyBlock(fromLast.get(code, node), atLast),
        applyBlock(
          backward.get(code, node),
          latest.map(({ value }) => value),
        ),
      );
      for (const [own, variable] of latest.entries()) variable.value = corrections[own];
      apply(node, corrections);
    });
  }

  /** Finishes a node's rows with what lies `ahead` of it, and eliminates it. */
  private eliminate(
    code: Code,
    factors: boolean,
    node: IntLike,
    front: Front,
    ahead: ElementSide,
    inflow: Vector,
  ): Eliminated {
    const { before, outflow } = front;
    const netFlow = inflow.map((flow, own) => flow.minus(outflow[own]));
    const gathered = addRows(front.rows, ahead);
    const { residual, excess, couplings } = withDirichletRows(code, this.problem, node, front.values.trial, {
      residual: addVectors(gathered.residual, netFlow),
      excess: gathered.excess,
      couplings: [front.rows.coupling, ahead.coupling],
    });
    const kept = (name: keyof BlockSolve["factors"], block: Block): Block => {
      if (factors) this.factors[name].set(node, block);
      return factors ? block : this.factors[name].get(code, node);
    };

    const toPrevious = kept("toPrevious", couplings[0]);
    const rowExcess = addBlocks(excess, multiplyBlocks(toPrevious, before.passedOn));
    const toLast = multiplyBlocks(toPrevious, before.fromLast);
    const pivot = invertBlock(code, addBlocks(addBlocks(couplings[1], toLast), rowExcess));
    const inverse = kept("inverse", pivot.inverse);
    const backward = kept("backward", multiplyBlocks(inverse, couplings[1]));
    const lastToNode = kept("lastToNode", before.lastToNext);
    const passedOn = multiplyBlocks(inverse, rowExcess);
    const reduced = applyBlock(inverse, addVectors(residual, applyBlock(toPrevious, before.reduced)));
    for (const [own, entry] of this.problem.entriesOf(node).entries()) this.reduced.set(entry, reduced[own]);
    return {
      reduced,
      passedOn,
      fromLast: kept("fromLast", multiplyBlocks(inverse, toLast)),
      lastToNext: multiplyBlocks(lastToNode, backward),
      last: addRows(before.last, {
        residual: applyBlock(lastToNode, reduced),
        excess: multiplyBlocks(lastToNode, passedOn),
      }),
      sign: pivot.sign.is("<", 0).select(pivot.sign, before.sign),
    };
  }
}
