import { type Expression, isNumber } from "../../formula/tree.ts";
import { BlockElimination } from "../../linear/block-elimination.ts";
import { ArrayAlgebra, type Pointwise } from "../../numerics/array-algebra.ts";
import type { Work } from "../../work.ts";
import type { LinearisedTerms, Stage } from "../discretisation.ts";
import { type LineEquation, mapTerm, type Term } from "./equation.ts";
import { endNode, nodeMasses } from "./mesh.ts";
import { LineRows, type NodeValues } from "./rows.ts";
import type { EquationInputs, EquationValues, TermValues } from "./term-values.ts";

/** The elements that are assembled together: few enough for the intermediate arrays to stay in the cache. */
const CHUNK = 256;

/** What the solvers of one line share. */
export interface Linearisation {
  equation: LineEquation;
  inputs: EquationInputs;
  slopes: EquationValues;
}

/**
 * Newton's equations on a line with no generated code, and with exchanges of rows where a pivot needs them.
 * A node's block has a row for each stage and species, the species running fastest.
 */
export class PlainSolver {
  private readonly line: Linearisation;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly terms: LinearisedTerms;
  private readonly stages: number;
  private readonly blocks: BlockElimination;
  private readonly nodeMass: Float64Array;
  private readonly algebra: ArrayAlgebra;

  constructor(line: Linearisation, weights: Float64Array, dt: number, terms: LinearisedTerms) {
    const { mesh, species } = line.equation;
    this.line = line;
    this.weights = weights;
    this.dt = dt;
    this.terms = terms;
    this.stages = Math.sqrt(weights.length);
    this.blocks = new BlockElimination(mesh.nodes, this.stages * species.length, mesh.periodic);
    this.nodeMass = nodeMasses(mesh);
    this.algebra = new ArrayAlgebra(Math.min(CHUNK, mesh.nodes));
  }

  *factorInParts(stages: readonly Stage[]): Work<void> {
    const { blocks, algebra } = this;
    const { equation, inputs, slopes } = this.line;
    const { nodes, elements } = equation.mesh;
    for (const diagonal of [blocks.rowSum, blocks.toPrevious, blocks.toNext]) diagonal.fill(0);
    for (const [stage, { state, time, change }] of stages.entries()) {
      inputs.set(state, time, slopes.elements.varies);
      slopes.update();
      for (let other = 0; other < stages.length; other++) {
        // Another stage enters this one's rows through the mass alone, which is what is left of them over no time.
        const rows = new LineRows(
          algebra,
          other === stage ? this.dt : 0,
          this.weights[stage * stages.length + other],
        );
        const tile = { rows, stage, other, change: other === stage ? change : null };
        for (let from = 0; from < nodes - 1; from += CHUNK) {
          this.addElements(tile, from, Math.min(CHUNK, nodes - 1 - from));
          yield CHUNK * equation.species.length ** 2;
        }
        this.addElements(tile, nodes - 1, elements - (nodes - 1));
        for (const side of [0, 1]) this.addEnd(tile, side);
      }
    }
    yield* blocks.factorInParts();
  }

  solve(values: Float64Array[]): void {
    const { blocks } = this;
    const { length } = values[0];
    for (const [stage, given] of values.entries()) blocks.values.set(given, stage * length);
    blocks.solve();
    for (const [stage, out] of values.entries())
      out.set(blocks.values.subarray(stage * length, (stage + 1) * length));
  }

  isIndefinite(): boolean {
    return this.blocks.hasNegativePivot;
  }

  /** Adds `count` elements, each with its first node's diagonal. With none, it adds that of the one node `from`. */
  private addElements(tile: Tile, from: number, count: number): void {
    const { blocks, algebra } = this;
    const { equation, slopes } = this.line;
    const { mesh, species } = equation;
    const { rows } = tile;
    const points = Math.max(count, 1);
    const next = (from + 1) % mesh.nodes;
    algebra.restart(points);
    const first = this.nodeValues(tile, from);
    this.add(tile, blocks.rowSum, from, points, rows.diagonal(this.nodeMass.subarray(from), first).rowSum);
    if (count === 0) return;

    const shape = {
      area: mesh.areas.subarray(from),
      inverseLength: mesh.lengths.subarray(from, from + count).map((length) => 1 / length),
      firstMass: mesh.firstMass.subarray(from),
      sharedMass: mesh.isLumped ? 0 : mesh.sharedMass.subarray(from),
      secondMass: mesh.secondMass.subarray(from),
    };
    const terms = species.map(({ capacity, flow, drift }) => ({
      capacity: {
        ...slopesOf(capacity, slopes.elements, from),
        value: slopes.elements.of(capacity.value).subarray(from),
      },
      flow: rows.flow(shape, slopesOf(flow, slopes.elements, from)),
      drift: slopesOf(drift, slopes.elements, from),
    }));
    const element = rows.element(shape, terms, [first, this.nodeValues(tile, next)]);
    this.add(tile, blocks.rowSum, from, count, element.first.rowSum);
    this.add(tile, blocks.toNext, from, count, element.first.coupling);
    this.add(tile, blocks.rowSum, next, count, element.second.rowSum);
    this.add(tile, blocks.toPrevious, next, count, element.second.coupling);
  }

  private nodeValues({ rows, change }: Tile, from: number): NodeValues<Pointwise> {
    const { equation, slopes } = this.line;
    const { species, mesh } = equation;
    const rate = species.map((_, row) =>
      change ? this.algebra.difference(0, change.subarray(row * mesh.nodes + from)) : 0,
    );
    const loads = species.map(({ load }) =>
      this.terms === "all" ? slopesOf(load, slopes.nodes, from) : mapTerm(load, () => 0),
    );
    return rows.nodeValues(
      rate,
      loads,
      species.map(() => 0),
    );
  }

  private addEnd(tile: Tile, side: number): void {
    const { blocks } = this;
    const { equation, slopes } = this.line;
    const { species, mesh } = equation;
    const node = endNode(mesh, side);
    const size = this.stages * species.length;
    const ends = species.map(({ ends }) => ends[side]);
    const inflows = ends.map((end, row) =>
      end && !end.dirichlet
        ? slopesOf(end.inflow, slopes.ends[side], 0)
        : mapTerm(species[row].load, () => 0),
    );
    this.algebra.restart(1);
    this.add(tile, blocks.rowSum, node, 1, tile.rows.end(mesh.endAreas[side], inflows).rowSum);
    for (const [index, end] of ends.entries()) {
      if (!end?.dirichlet) continue;
      const row = tile.stage * species.length + index;
      const at = (node * size + row) * size;
      for (const diagonal of [blocks.rowSum, blocks.toPrevious, blocks.toNext])
        diagonal.fill(0, at, at + size);
      blocks.rowSum[at + row] = 1;
    }
  }

  private add(
    { stage, other }: Tile,
    diagonal: Float64Array,
    node: number,
    count: number,
    block: Pointwise[][],
  ): void {
    const size = this.stages * block.length;
    for (const [row, entries] of block.entries()) {
      for (const [column, entry] of entries.entries()) {
        if (entry === 0) continue;
        let at = (node * size + stage * block.length + row) * size + other * block.length + column;
        for (let i = 0; i < count; i++, at += size * size) diagonal[at] += (entry as Float64Array)[i];
      }
    }
  }
}

/** One stage's rows in another's unknowns. */
interface Tile {
  rows: LineRows<Pointwise>;
  stage: number;
  other: number;
  change: Float64Array | null;
}

/** A term's slopes from a point on. Its value is 0, since only the matrix is wanted. */
function slopesOf({ byValue, byGradient }: Term, values: TermValues, from: number): Term<Pointwise> {
  const read = (tree: Expression): Pointwise => (isNumber(tree, 0) ? 0 : values.of(tree).subarray(from));
  return { value: 0, byValue: byValue.map(read), byGradient: byGradient.map(read) };
}
