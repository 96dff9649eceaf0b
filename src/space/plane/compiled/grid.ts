import type { Vector } from "../../../codegen/blocks.ts";
import {
  type Code,
  type Int,
  type IntLike,
  type KernelArray,
  lowerFormulas,
  type Mask,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import type { Input } from "../../../formula/tape.ts";
import { describeUnknown, type Expression, type Unknown } from "../../../formula/tree.ts";
import type { PlaneEquation } from "../equation.ts";
import { sideNodes } from "../mesh.ts";
import { FieldLayout, LANES } from "./layout.ts";

/** `LANES` neighbours in a row, the first in column i of row j. The last of a row's may lie beyond its end. */
export interface Nodes {
  i: Int;
  j: Int;
  /** The first one's place in a field, and in a state. */
  at: Int;
  node: Int;
  /** From `at` to the row below and to the row above, where the first row follows the last. */
  vertical: [Int, Int];
}

/** The kth node of a side, which every lane takes. */
export interface SideNode extends Pick<Nodes, "at" | "node"> {
  k: Int;
}

type Lowering = (code: Code, trees: Expression[], read: (input: Input) => Real) => Real[];

/** A `PlaneEquation` inside a kernel: loops over its nodes, and its trees there. */
export class Grid {
  readonly equation: PlaneEquation;
  readonly layout: FieldLayout;
  private readonly module: ModuleBuilder;
  private readonly lower: Lowering;
  private readonly clock: KernelArray;
  private readonly columns: Float64Array[];
  /** For each species and direction, 1 at the free nodes. */
  private readonly free: Float64Array[][];

  /** The module must have `LANES` lanes. */
  constructor(module: ModuleBuilder, equation: PlaneEquation, lower: Lowering = lowerFormulas) {
    const layout = new FieldLayout(equation.mesh);
    this.module = module;
    this.equation = equation;
    this.layout = layout;
    this.lower = lower;
    this.clock = module.sharedArray("clock", equation.timeColumns.length);
    this.columns = equation.nodeColumns.map((column) => layout.pad(column, new Float64Array(layout.length)));
    this.free = equation.species.map(({ operators }) =>
      operators.map(({ first, end, lower }) => new Float64Array(lower.length + LANES).fill(1, first, end)),
    );
  }

  /** An array with a field for each species. */
  fields(name: string): KernelArray {
    return this.module.sharedArray(name, this.equation.species.length * this.layout.length);
  }

  /** Where a species' field has what the first field has at `at`. */
  placeOf(own: number, at: Int): Int {
    return at.shifted(own * this.layout.length);
  }

  /** Every species' values at some nodes. */
  valuesAt(fields: KernelArray, at: Int): Vector {
    return this.equation.species.map((_, own) => fields.get(this.placeOf(own, at)));
  }

  forNodes(code: Code, body: (nodes: Nodes) => void): void {
    const { width, height, pitch, origin } = this.layout;
    code.for(0, height, (j) => {
      const [row, rowInState] = [j.times(pitch).plus(origin), j.times(width)];
      const vertical: Nodes["vertical"] = [
        j.is("==", 0).selectInt((height - 1) * pitch, -pitch),
        j.is("==", height - 1).selectInt((1 - height) * pitch, pitch),
      ];
      const column = code.variable(code.int(0));
      code.loop(() => {
        const i = column.value;
        body({ i, j, at: row.plus(i), node: rowInState.plus(i), vertical });
        column.value = i.plus(LANES);
        code.breakIf(i.is(">=", width - LANES));
      });
    });
  }

  /** Over the nodes of a side from `from` up to `to`: by default all. */
  forSide(code: Code, side: number, body: (node: SideNode) => void, from = 0, to?: number): void {
    const { width, pitch } = this.layout;
    const { first, stride, count } = sideNodes(this.equation.mesh, side);
    const start = this.layout.placeOf(first % width, Math.floor(first / width));
    code.for(from, to ?? count, (k) =>
      body({ k, at: k.times(side < 2 ? pitch : 1).plus(start), node: k.times(stride).plus(first) }),
    );
  }

  /** A table's entries for these nodes. It has one for each column (direction 0), and `LANES` more, or for each row. */
  along(code: Code, direction: number, table: Float64Array, { i, j }: Nodes): Real {
    return direction === 0 ? code.constants(table).across(1).get(i) : code.constants(table).get(j);
  }

  /** The lanes that hold neither a Dirichlet node nor a place beyond the row's end. */
  isFree(code: Code, own: number, nodes: Nodes): Mask {
    const [inX, inY] = this.free[own].map((table, direction) => this.along(code, direction, table, nodes));
    const { first, end } = this.equation.species[own].operators[1];
    return (end - first < this.layout.height ? inX.times(inY) : inX).is("!=", 0);
  }

  /** Evaluates all that depends on t alone. */
  setClock(code: Code, time: Real): void {
    const values = lowerFormulas(code, this.equation.timeColumns, () => time);
    for (const [index, value] of values.entries()) this.clock.set(index, value);
  }

  /** Returns each tree's value, for the trees that were asked for. */
  evaluate(
    code: Code,
    trees: Expression[],
    place: Nodes | SideNode,
    state: Vector = [],
  ): (tree: Expression) => Real {
    const read = (column: KernelArray, at: IntLike): Real =>
      ("i" in place ? column.across(1) : column).get(at);
    const values = this.lower(code, trees, (input) => {
      if (input.kind === "variable") return state[describeUnknown(input.name as Unknown).species];
      if (input.table === "time") return this.clock.get(input.index);
      return read(code.constants(this.columns[input.index]), place.at);
    });
    const byTree = new Map(trees.map((tree, index) => [tree, values[index]]));
    return (tree) => byTree.get(tree) as Real;
  }
}
