import { canCompile } from "../../codegen/index.ts";
import { isNumber } from "../../formula/tree.ts";
import type { LinearisedTerms, Stage, StageSolver } from "../discretisation.ts";
import { BlockElimination } from "./block-elimination.ts";
import { CompiledElimination, LARGEST_COMPILED_BLOCK } from "./compiled-elimination.ts";
import { Assembly, type Linearisation } from "./general-assembly.ts";
import type { LineMesh } from "./mesh.ts";

/** Compiling takes about as long as solving at this many nodes without it. */
const NODE_SOLVES_TO_REPAY_COMPILING = 2 ** 12;
/** Three stages serve only to start BDF4 and above: at least three steps, of about four passes each. */
const SOLVES_OF_A_START = 12;

/** Newton's equations on a general line, by block elimination that is compiled once that pays. */
export class GeneralSolver implements StageSolver {
  private readonly line: Linearisation;
  private readonly mesh: LineMesh;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly terms: LinearisedTerms;
  private readonly size: number;
  private assembly: Assembly;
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
    this.assembly = new Assembly(
      line,
      weights,
      dt,
      new BlockElimination(mesh.nodes, this.size, mesh.periodic),
    );
    // One stage is also the plain sweeper's case, which must stay free of generated code.
    const mayCompile = weights.length > 1 && this.size <= LARGEST_COMPILED_BLOCK;
    const repaying = Math.ceil(NODE_SOLVES_TO_REPAY_COMPILING / mesh.nodes);
    const isRepaid = weights.length === 9 && !line.equation.linear && repaying <= SOLVES_OF_A_START;
    this.solvesUntilCompiled = mayCompile ? (isRepaid ? 0 : repaying) : Infinity;
  }

  factor(stages: readonly Stage[]): void {
    if (this.isFactored) return;
    const { line, weights, dt, size } = this;
    const { nodes, periodic } = this.mesh;
    if (this.solvesUntilCompiled <= 0 && canCompile()) {
      const couples = (row: number, column: number): boolean => this.couples(row, column);
      this.assembly = new Assembly(
        line,
        weights,
        dt,
        new CompiledElimination(nodes, size, periodic, couples),
      );
      this.solvesUntilCompiled = Infinity;
    }
    this.assembly.assemble(stages, this.terms);
    if (!this.assembly.blocks.factor()) {
      this.assembly = new Assembly(line, weights, dt, new BlockElimination(nodes, size, periodic));
      this.assembly.assemble(stages, this.terms);
      this.assembly.blocks.factor();
    }
    this.isFactored = this.line.equation.fixedJacobian;
  }

  solve(values: Float64Array[]): void {
    const { blocks } = this.assembly;
    const { length } = values[0];
    for (const [stage, given] of values.entries()) blocks.values.set(given, stage * length);
    blocks.solve();
    for (const [stage, out] of values.entries())
      out.set(blocks.values.subarray(stage * length, (stage + 1) * length));
    this.solvesUntilCompiled--;
  }

  isIndefinite(): boolean {
    const { blocks } = this.assembly;
    return blocks instanceof BlockElimination && blocks.hasNegativePivot;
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
}
