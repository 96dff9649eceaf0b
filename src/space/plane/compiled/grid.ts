import type { Vector } from "../../../codegen/blocks.ts";
import {
  type Code,
  type Int,
  type KernelArray,
  lowerFormulas,
  type Mask,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { lowerTerms } from "../../../codegen/terms.ts";
import type { Input } from "../../../formula/tape.ts";
import { describeUnknown, type Expression, type Unknown } from "../../../formula/tree.ts";
import type { Term } from "../equation.ts";
import type { Load } from "../rows.ts";
import type { KernelPlane, PreparedPlane } from "./equation.ts";
import { type FieldLayout, fieldLayout, LANES } from "./layout.ts";

/** The lanes' nodes, the first in column i of row j: neighbours, which may run past the row's end, or all the same. */
export interface Nodes {
  i: Int;
  j: Int;
  laneStride: 0 | 1;
  /** The first one's place in a padded field, and in a state. */
  at: Int;
  node: Int;
}

/** An array that has values for each species. */
export interface Fields {
  array: KernelArray;
  get(species: number, nodes: Nodes): Real;
  set(species: number, nodes: Nodes, value: Real): void;
  /** Every species' value. */
  at(nodes: Nodes): Vector;
}

/** The value in some lanes, and 0 in the others. */
export function only(where: Mask, value: Real): Real {
  return where.constant || value.constant === 0 ? value : where.select(value, 0);
}

/** A `KernelPlane` inside a kernel of `LANES` lanes: its tables, loops over its nodes, and its trees there. */
export class Grid {
  readonly plane: KernelPlane;
  readonly layout: FieldLayout;
  readonly tables: Record<string, KernelArray> = {};
  private readonly module: ModuleBuilder;
  private readonly clock: KernelArray;

  constructor(module: ModuleBuilder, { formulas, tables }: PreparedPlane) {
    this.module = module;
    this.plane = formulas;
    this.layout = fieldLayout(formulas.axes);
    this.clock = module.sharedArray("clock", formulas.timeColumns.length);
    for (const [name, { length }] of Object.entries(tables))
      this.tables[name] = module.sharedArray(name, length + LANES);
  }

  /** A new array that is laid out by `layout`. */
  padded(name: string): Fields {
    const { length } = this.layout;
    return this.fields(this.module.sharedArray(name, this.plane.species.length * length), "at", length);
  }

  /** An array that is laid out as a state is. Past a row's end the lanes reach the next row, or the next species. */
  unpadded(array: KernelArray): Fields {
    return this.fields(array, "node", this.layout.width * this.layout.height);
  }

  /** Over all rows, or a range of them. `beginRow` writes what a row's nodes share, and returns what writes the rest. */
  forRows(code: Code, beginRow: (j: Int) => (nodes: Nodes) => void, [from, to]: Int[] = []): void {
    const { width, height, pitch, origin } = this.layout;
    code.for(from ?? 0, to ?? height, (j) => {
      const [row, rowInState, body] = [j.times(pitch).plus(origin), j.times(width), beginRow(j)];
      const column = code.variable(code.int(0));
      code.loop(() => {
        const i = column.value;
        body({ i, j, laneStride: 1, at: row.plus(i), node: rowInState.plus(i) });
        column.value = i.plus(LANES);
        code.breakIf(i.is(">=", width - LANES));
      });
    });
  }

  forNodes(code: Code, body: (nodes: Nodes) => void, rows?: Int[]): void {
    this.forRows(code, () => body, rows);
  }

  /** The sum over all nodes, in every lane. */
  sum(code: Code, term: (nodes: Nodes) => Real): Real {
    const sum = code.variable(code.real(0));
    this.forNodes(code, (nodes) => {
      sum.value = sum.value.plus(only(this.isInRow(code, nodes), term(nodes)));
    });
    return sum.value.sumOfLanes();
  }

  /** Over the nodes of a side, one at a time: all, or those in a `freeRange`. */
  forSide(code: Code, side: number, body: (node: Nodes) => void, [from, to]: number[] = []): void {
    const { width, pitch, origin } = this.layout;
    const [across, along] = side < 2 ? this.plane.axes : this.plane.axes.toReversed();
    code.for(from ?? 0, to ?? along.nodes, (k) => {
      const end = code.int((side % 2) * (across.nodes - 1));
      const [i, j] = side < 2 ? [end, k] : [k, end];
      body({ i, j, laneStride: 0, at: j.times(pitch).plus(i).plus(origin), node: j.times(width).plus(i) });
    });
  }

  /** The entries of a table that has one for each column (direction 0) or for each row. */
  along(direction: number, table: KernelArray, { i, j, laneStride }: Nodes): Real {
    return direction === 0 ? table.across(laneStride).get(i) : table.get(j);
  }

  /** The lanes whose column (direction 0) or row is from `from` up to `to`. */
  isWithin(code: Code, direction: number, [from, to]: number[], nodes: Nodes): Mask {
    const count = this.plane.axes[direction].nodes;
    if (to - from === count && (direction === 1 || count % LANES === 0)) return code.mask(true);
    const table = new Float64Array(count + LANES).fill(1, from, to);
    return this.along(direction, code.constants(table), nodes).is("!=", 0);
  }

  isInRow(code: Code, nodes: Nodes): Mask {
    return this.isWithin(code, 0, [0, this.layout.width], nodes);
  }

  /** Where a species' nodes along a direction begin and end, without its Dirichlet nodes. */
  freeRange(species: number, direction: number): number[] {
    const [first, last] = this.plane.species[species].sides
      .slice(2 * direction)
      .map((side) => Number(side?.dirichlet ?? 0));
    return [first, this.plane.axes[direction].nodes - last];
  }

  /** The lanes that hold neither a Dirichlet node nor a place past the row's end. */
  isFree(code: Code, species: number, nodes: Nodes): Mask {
    const [inX, inY] = [0, 1].map((direction) =>
      this.isWithin(code, direction, this.freeRange(species, direction), nodes),
    );
    return inY.constant ? inX : inX.and(inY);
  }

  /** Evaluates all that depends on t alone. */
  setClock(code: Code, time: Real): void {
    const read = (input: Input): Real =>
      input.kind === "variable" ? time : this.tables.parameters.get(input.index);
    for (const [index, value] of lowerFormulas(code, this.plane.timeColumns, read).entries())
      this.clock.set(index, value);
  }

  evaluate(code: Code, trees: Expression[], nodes: Nodes, state: Vector = []): Real[] {
    return lowerTerms(code, trees, (input) => {
      if (input.kind === "variable") return state[describeUnknown(input.name as Unknown).species];
      if (input.table === "space")
        return this.tables[`column ${input.index}`].across(nodes.laneStride).get(nodes.node);
      return (input.table === "time" ? this.clock : this.tables.parameters).get(input.index);
    });
  }

  /** Evaluates each species' terms. A term is 0 outside the lanes `where` it counts, since it may have no value there. */
  loads(
    code: Code,
    terms: (Term & { weight: Real; where: Mask })[][],
    nodes: Nodes,
    state: Vector,
  ): Load<Real>[][] {
    const trees = terms.flat().flatMap(({ value, byValue }) => [value, ...byValue]);
    const values = this.evaluate(code, trees, nodes, state);
    return terms.map((row) =>
      row.map(({ value, byValue, weight, where }) => {
        const counted = (tree: Expression): Real => only(where, values[trees.indexOf(tree)]);
        return { weight, value: counted(value), byValue: byValue.map(counted) };
      }),
    );
  }

  private fields(array: KernelArray, place: "at" | "node", length: number): Fields {
    const get: Fields["get"] = (species, nodes) =>
      array.across(nodes.laneStride).get(nodes[place].shifted(species * length));
    return {
      array,
      get,
      set: (species, nodes, value) =>
        array.across(nodes.laneStride).set(nodes[place].shifted(species * length), value),
      at: (nodes) => this.plane.species.map((_, species) => get(species, nodes)),
    };
  }
}
