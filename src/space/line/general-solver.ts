import { canCompile } from "../../codegen/index.ts";
import { type Expression, isNumber } from "../../formula/tree.ts";
import type { LinearisedTerms, Stage, StageSolver } from "../discretisation.ts";
import { BlockElimination, type BlockSystem } from "./block-elimination.ts";
import { CompiledElimination, LARGEST_COMPILED_BLOCK } from "./compiled-elimination.ts";
import type { LineEquation } from "./equation.ts";
import { endNode, type LineMesh } from "./mesh.ts";
import type { EquationInputs, EquationValues } from "./term-values.ts";

/** Compiling takes about as long as solving at this many nodes without it. */
const NODE_SOLVES_TO_REPAY_COMPILING = 2 ** 12;

/** What the solvers of one line share. */
export interface Linearisation {
  equation: LineEquation;
  inputs: EquationInputs;
  slopes: EquationValues;
}

/** Newton's equations on a general line. A node's block has a row for each stage and species, the species running fastest. */
export class GeneralSolver implements StageSolver {
  private readonly line: Linearisation;
  private readonly mesh: LineMesh;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly terms: LinearisedTerms;
  private readonly size: number;
  private rows: BlockSystem;
  private solvesUntilCompiled: number;
  private isFactored = false;

  constructor(line: Linearisation, weights: Float64Array, dt: number, terms: LinearisedTerms) {
    const { mesh, species } = line.equation;
    this.line = line;
    this.mesh = mesh;
    this.weights = weights;
    this.dt = dt;
    this.terms = terms;
    this.size = Math.sqrt(weights.length) * species.length;
    this.rows = new BlockElimination(mesh.nodes, this.size, mesh.periodic);
    // One stage is also the plain sweeper's case, which must stay free of generated code.
    const mayCompile = weights.length === 4 && this.size <= LARGEST_COMPILED_BLOCK;
    this.solvesUntilCompiled = mayCompile ? Math.ceil(NODE_SOLVES_TO_REPAY_COMPILING / mesh.nodes) : Infinity;
  }

  factor(stages: readonly Stage[]): void {
    if (this.isFactored) return;
    const { nodes, periodic } = this.mesh;
    if (this.solvesUntilCompiled <= 0 && canCompile()) {
      this.rows = new CompiledElimination(nodes, this.size, periodic, (row, column) =>
        this.couples(row, column),
      );
      this.solvesUntilCompiled = Infinity;
    }
    this.assemble(stages);
    if (!this.rows.factor()) {
      this.rows = new BlockElimination(nodes, this.size, periodic);
      this.assemble(stages);
      this.rows.factor();
    }
    this.isFactored = this.line.equation.fixedJacobian;
  }

  solve(values: Float64Array[]): void {
    const { rows } = this;
    const { length } = values[0];
    for (const [stage, given] of values.entries()) rows.values.set(given, stage * length);
    rows.solve();
    for (const [stage, out] of values.entries())
      out.set(rows.values.subarray(stage * length, (stage + 1) * length));
    this.solvesUntilCompiled--;
  }

  isIndefinite(): boolean {
    return this.rows instanceof BlockElimination && this.rows.hasNegativePivot;
  }

  /** Whether a row's equation at one node holds a column's unknown at the next. */
  private couples(row: number, column: number): boolean {
    const { species } = this.line.equation;
    const [own, other] = [row % species.length, column % species.length];
    const { capacity, flow, drift, load } = species[own];
    const terms = [capacity, flow, drift, ...(this.mesh.isLumped ? [] : [load])];
    const isSameStage = row - own === column - other;
    const isInTerms = terms.some(
      ({ byValue, byGradient }) => !isNumber(byValue[other], 0) || !isNumber(byGradient[other], 0),
    );
    return (own === other && !this.mesh.isLumped) || (isSameStage && isInTerms);
  }

  private assemble(stages: readonly Stage[]): void {
    const { equation, inputs, slopes } = this.line;
    const { excess, toPrevious, toNext } = this.rows;
    for (const blocks of [excess, toPrevious, toNext]) blocks.fill(0);
    for (const [index, stage] of stages.entries()) {
      // A complex solve has the same stage twice.
      if (stage !== stages[index - 1]) {
        inputs.set(stage.state, stage.time);
        slopes.update();
      }
      for (let species = 0; species < equation.species.length; species++)
        this.assembleRow(index, species, stage);
    }
  }

  /** Each `entry` below is a place within a block. */
  private assembleRow(stage: number, species: number, { change }: Stage): void {
    const { mesh, size, weights, dt } = this;
    const { equation, slopes } = this.line;
    const { capacity, flow, drift, load, ends } = equation.species[species];
    const count = equation.species.length;
    const stages = size / count;
    const row = (stage * count + species) * size;
    const ownStage = row + stage * count;
    const ofElements = (tree: Expression): Float64Array => slopes.elements.of(tree);
    const isZero = (tree: Expression): boolean => isNumber(tree, 0);

    for (let other = 0; other < stages; other++) {
      this.addMass(
        row + other * count + species,
        weights[stage * stages + other],
        ofElements(capacity.value),
      );
    }
    for (let other = 0; other < count; other++) {
      const entry = ownStage + other;
      const transport = [flow.byValue, flow.byGradient, drift.byValue, drift.byGradient].map(
        (by) => by[other],
      );
      if (!transport.every(isZero)) this.addTransport(entry, transport.map(ofElements));
      if (!isZero(capacity.byValue[other])) {
        this.addCapacitySlope(
          entry,
          ofElements(capacity.byValue[other]),
          change.subarray(species * mesh.nodes),
        );
      }
      if (this.terms === "all" && !isZero(load.byValue[other]))
        this.addLoad(entry, slopes.nodes.of(load.byValue[other]));
    }
    const { excess, toPrevious, toNext } = this.rows;
    for (const [side, end] of ends.entries()) {
      const block = endNode(mesh, side) * size * size;
      if (end?.dirichlet) {
        for (const blocks of [excess, toPrevious, toNext]) blocks.fill(0, block + row, block + row + size);
        excess[block + ownStage + species] = 1;
      } else if (end) {
        for (const [other, slope] of end.inflow.byValue.entries()) {
          excess[block + ownStage + other] -= dt * mesh.endAreas[side] * slopes.ends[side].of(slope)[0];
        }
      }
    }
  }

  /**
   * Adds element e's matrix for one entry: the sums of its first row and of its second, and what
   * multiplies the other node's unknown in each.
   */
  private add(
    e: number,
    entry: number,
    firstSum: number,
    firstCross: number,
    secondSum: number,
    secondCross: number,
  ): void {
    const { excess, toPrevious, toNext } = this.rows;
    const area = this.size * this.size;
    const first = e * area + entry;
    const second = e + 1 < this.mesh.nodes ? first + area : entry;
    excess[first] += firstSum;
    toNext[first] -= firstCross;
    excess[second] += secondSum;
    toPrevious[second] -= secondCross;
  }

  private addMass(entry: number, weight: number, capacities: Float64Array): void {
    const { elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const factor = weight * capacities[e];
      const shared = factor * sharedMass[e];
      this.add(e, entry, factor * firstMass[e] + shared, shared, factor * secondMass[e] + shared, shared);
    }
  }

  private addLoad(entry: number, slopes: Float64Array): void {
    const { nodes, elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const first = -this.dt * slopes[e];
      const second = -this.dt * slopes[e + 1 < nodes ? e + 1 : 0];
      const ofFirst = sharedMass[e] * first;
      const ofSecond = sharedMass[e] * second;
      this.add(
        e,
        entry,
        firstMass[e] * first + ofSecond,
        ofSecond,
        secondMass[e] * second + ofFirst,
        ofFirst,
      );
    }
  }

  private addTransport(
    entry: number,
    [flowByValue, flowByGradient, driftByValue, driftByGradient]: Float64Array[],
  ): void {
    const { elements, lengths, areas, firstMass, sharedMass, secondMass } = this.mesh;
    const { dt } = this;
    for (let e = 0; e < elements; e++) {
      const firstShare = firstMass[e] + sharedMass[e];
      const secondShare = secondMass[e] + sharedMass[e];
      const carried = areas[e] * flowByValue[e];
      const conducted = areas[e] * flowByGradient[e];
      const perLength = -dt / lengths[e];
      const first = -dt * (firstShare * driftByValue[e] + carried);
      const second = -dt * (secondShare * driftByValue[e] - carried);
      const firstCross = first / 2 + perLength * (firstShare * driftByGradient[e] + conducted);
      const secondCross = second / 2 - perLength * (secondShare * driftByGradient[e] - conducted);
      this.add(e, entry, first, firstCross, second, secondCross);
    }
  }

  private addCapacitySlope(entry: number, slopes: Float64Array, change: Float64Array): void {
    const { nodes, elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const next = change[e + 1 < nodes ? e + 1 : 0];
      const first = slopes[e] * (firstMass[e] * change[e] + sharedMass[e] * next);
      const second = slopes[e] * (sharedMass[e] * change[e] + secondMass[e] * next);
      this.add(e, entry, first, first / 2, second, second / 2);
    }
  }
}
