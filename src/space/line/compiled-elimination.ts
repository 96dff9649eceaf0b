import {
  addBlocks,
  addVectors,
  applyBlock,
  type Block,
  blockOf,
  invertBlock,
  multiplyBlocks,
  type Vector,
} from "../../codegen/blocks.ts";
import {
  type Code,
  compileOnce,
  type Instance,
  type Int,
  type KernelArray,
  ModuleBuilder,
  type Real,
  range,
} from "../../codegen/index.ts";
import { type BlockSystem, NEGLIGIBLE_COUPLING } from "./block-elimination.ts";

/** Beyond this the written-out products take longer to compile than they save. */
export const LARGEST_COMPILED_BLOCK = 8;
/** How far the diagonal of a pivot times its inverse may lie from 1. That measure is the same in any units. */
const INVERSE_TOLERANCE = 1e-12;

/**
 * `BlockElimination` with the block products written out, which is where a nonlinear system's coarse
 * sweep spends its time. It exchanges no rows, and `factor` says whether that did any harm.
 */
export class CompiledElimination implements BlockSystem {
  readonly excess: Float64Array;
  readonly toPrevious: Float64Array;
  readonly toNext: Float64Array;
  readonly values: Float64Array;
  private readonly procedures: Instance["procedures"];

  /** `couples` says which entries of `toPrevious` and `toNext` may be other than 0. */
  constructor(
    nodes: number,
    size: number,
    periodic: boolean,
    couples: (row: number, column: number) => boolean,
  ) {
    const pattern = range(size).map((row) => range(size).map((column) => couples(row, column)));
    const { arrays, procedures } = compileOnce(
      `block elimination ${nodes} ${periodic} ${pattern}`,
      () => new EliminationWriter(nodes, size, periodic, couples).module.tree,
    );
    ({ excess: this.excess, toPrevious: this.toPrevious, toNext: this.toNext, values: this.values } = arrays);
    this.procedures = procedures;
  }

  factor(): boolean {
    return this.procedures.factor() === 0;
  }

  solve(): void {
    this.procedures.solve();
  }
}

type BlockArray = "excess" | "toPrevious" | "toNext" | "fromLast" | "lastToNode";

class EliminationWriter {
  readonly module = new ModuleBuilder(1);
  private readonly nodes: number;
  private readonly size: number;
  private readonly periodic: boolean;
  private readonly couples: (row: number, column: number) => boolean;
  private readonly blocks: Record<BlockArray, KernelArray>;
  private readonly values: KernelArray;

  constructor(
    nodes: number,
    size: number,
    periodic: boolean,
    couples: (row: number, column: number) => boolean,
  ) {
    const { module } = this;
    const blocks = (name: BlockArray, count = nodes): KernelArray =>
      module.sharedArray(name, count * size * size);
    this.nodes = nodes;
    this.size = size;
    this.periodic = periodic;
    this.couples = couples;
    this.blocks = {
      excess: blocks("excess"),
      toPrevious: blocks("toPrevious"),
      toNext: blocks("toNext"),
      fromLast: blocks("fromLast", periodic ? nodes : 0),
      lastToNode: blocks("lastToNode", periodic ? nodes : 0),
    };
    this.values = module.sharedArray("values", nodes * size);
    module.procedure("factor", [], "real", (code) => code.return(this.factor(code)));
    module.procedure("solve", [], null, (code) => this.solve(code));
  }

  /** Gives the number of inaccurate rows among the pivots' inverses. */
  private factor(code: Code): Real {
    const { nodes, size, periodic } = this;
    const last = code.int(nodes - 1);
    const zeros = blockOf(size, () => code.real(0));
    const identity = blockOf(size, (row, column) => code.real(Number(row === column)));
    const coupling = (name: BlockArray, node: Int): Block =>
      this.load(name, node).map((entries, row) =>
        entries.map((entry, column) => (this.couples(row, column) ? entry : code.real(0))),
      );
    const inaccurate = code.variable(code.real(0));
    const invert = (node: Int, pivot: Block): Block => {
      const { inverse } = invertBlock(code, pivot);
      const checks = multiplyBlocks(pivot, inverse).map((row, k) =>
        row[k].minus(1).abs().is("<", INVERSE_TOLERANCE).select(0, 1),
      );
      inaccurate.value = code.sum([inaccurate.value, ...checks]);
      this.store("excess", node, inverse);
      return inverse;
    };

    const passedOn = held(code, zeros);
    const ring = periodic && {
      fromLast: held(code, identity),
      lastToNode: held(code, coupling("toNext", last)),
      excess: held(code, this.load("excess", last)),
    };
    code.for(0, periodic ? nodes - 1 : nodes, (node) => {
      const toPrevious = coupling("toPrevious", node);
      const rowExcess = addBlocks(this.load("excess", node), multiplyBlocks(toPrevious, passedOn.get()));
      const toLast = ring ? multiplyBlocks(toPrevious, ring.fromLast.get()) : zeros;
      const inverse = invert(node, addBlocks(rowExcess, toLast, coupling("toNext", node)));
      const passed = multiplyBlocks(inverse, rowExcess);
      const fromLast = ring ? flushed(multiplyBlocks(inverse, toLast)) : zeros;
      const backward = blockOf(size, (row, column) =>
        identity[row][column].minus(passed[row][column]).minus(fromLast[row][column]),
      );
      this.store("toNext", node, backward);
      passedOn.set(passed);
      if (!ring) return;
      const isBeside = node.is("==", nodes - 2);
      const own = coupling("toPrevious", last).map((row) => row.map((entry) => isBeside.select(entry, 0)));
      const lastToNode = addBlocks(ring.lastToNode.get(), own);
      this.store("fromLast", node, fromLast);
      this.store("lastToNode", node, lastToNode);
      ring.fromLast.set(fromLast);
      ring.lastToNode.set(flushed(multiplyBlocks(lastToNode, backward)));
      ring.excess.set(addBlocks(ring.excess.get(), multiplyBlocks(lastToNode, passed)));
    });
    if (ring) invert(last, ring.excess.get());
    return inaccurate.value;
  }

  private solve(code: Code): void {
    const { nodes, size, periodic, values } = this;
    const last = code.int(nodes - 1);
    const read = (node: Int): Vector => range(size).map((row) => values.get(node.shifted(row * nodes)));
    const latest = held(code, [range(size).map(() => code.real(0))]);
    const write = (node: Int, vector: Vector): void => {
      for (const [row, value] of vector.entries()) values.set(node.shifted(row * nodes), value);
      latest.set([vector]);
    };
    const times = (name: BlockArray, node: Int, vector: Vector): Vector =>
      applyBlock(this.load(name, node), vector);

    const lastRow = held(code, [read(last)]);
    code.for(0, periodic ? nodes - 1 : nodes, (node) => {
      const reduced = times(
        "excess",
        node,
        addVectors(read(node), times("toPrevious", node, latest.get()[0])),
      );
      write(node, reduced);
      if (periodic) lastRow.set([addVectors(lastRow.get()[0], times("lastToNode", node, reduced))]);
    });
    if (periodic) write(last, times("excess", last, lastRow.get()[0]));
    const [atLast] = latest.get();
    code.forReversed(0, nodes - 1, (node) => {
      const known = periodic ? addVectors(read(node), times("fromLast", node, atLast)) : read(node);
      write(node, addVectors(known, times("toNext", node, latest.get()[0])));
    });
  }

  private load(name: BlockArray, node: Int): Block {
    const { size } = this;
    const at = node.times(size * size);
    return blockOf(size, (row, column) => this.blocks[name].get(at.shifted(row * size + column)));
  }

  private store(name: BlockArray, node: Int, block: Block): void {
    const at = node.times(this.size * this.size);
    for (const [entry, value] of block.flat().entries()) this.blocks[name].set(at.shifted(entry), value);
  }
}

/** Rows of values that a loop moves on. */
function held(code: Code, first: Block): { get(): Block; set(block: Block): void } {
  const variables = first.map((row) => row.map((entry) => code.variable(entry)));
  return {
    get: () => variables.map((row) => row.map(({ value }) => value)),
    set(block) {
      const values = block.flat();
      for (const [entry, variable] of variables.flat().entries()) variable.value = values[entry];
    },
  };
}

function flushed(block: Block): Block {
  return block.map((row) => row.map((entry) => entry.plus(NEGLIGIBLE_COUPLING).minus(NEGLIGIBLE_COUPLING)));
}
