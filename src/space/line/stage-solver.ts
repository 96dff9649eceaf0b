import type { LinearisedTerms, Stage, StageSolver } from "../discretisation.ts";
import type { PreparedEquation } from "./compiled/equation.ts";
import { CompiledStages } from "./compiled/stage-solver.ts";
import { type Linearisation, PlainSolver } from "./plain-solver.ts";

/** Newton's equations on a line: in generated code once that pays, and plainly where that fails. */
export class LineStageSolver implements StageSolver {
  private readonly isFixed: boolean;
  private readonly compile: () => CompiledStages | null;
  private readonly makePlain: () => PlainSolver;
  private plain: PlainSolver | null = null;
  private compiled: CompiledStages | null = null;
  private solvesUntilCompiled: number;
  private factoredAt: readonly Stage[] | null = null;

  constructor(
    line: Linearisation,
    prepared: () => PreparedEquation,
    solvesUntilCompiled: number,
    ...[weights, dt, terms]: [Float64Array, number, LinearisedTerms]
  ) {
    this.isFixed = line.equation.fixedJacobian;
    this.compile = () => CompiledStages.of(prepared(), weights, dt, terms);
    this.makePlain = () => new PlainSolver(line, weights, dt, terms);
    this.solvesUntilCompiled = solvesUntilCompiled;
  }

  factor(stages: readonly Stage[]): void {
    if (this.isFixed && this.factoredAt) return;
    this.factoredAt = stages;
    this.refactor(stages);
  }

  solve(values: Float64Array[]): void {
    if (--this.solvesUntilCompiled < 0 && this.isFixed) this.refactor(this.factoredAt as readonly Stage[]);
    (this.compiled ?? (this.plain as PlainSolver)).solve(values);
  }

  isIndefinite(): boolean {
    return this.compiled?.isIndefinite ?? this.plain?.isIndefinite() ?? false;
  }

  private refactor(stages: readonly Stage[]): void {
    if (this.solvesUntilCompiled <= 0) {
      this.compiled = this.compile();
      this.solvesUntilCompiled = Number.POSITIVE_INFINITY;
    }
    if (this.compiled?.factor(stages)) return;
    this.compiled = null;
    this.plain ??= this.makePlain();
    this.plain.factor(stages);
  }
}
