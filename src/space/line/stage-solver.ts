import type { Work } from "../../work.ts";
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

  *factorInParts(stages: readonly Stage[]): Work<void> {
    if (this.isFixed && this.factoredAt) return;
    this.factoredAt = stages;
    yield* this.refactor(stages);
  }

  *solveInParts(values: Float64Array[]): Work<void> {
    if (--this.solvesUntilCompiled < 0 && this.isFixed)
      yield* this.refactor(this.factoredAt as readonly Stage[]);
    (this.compiled ?? (this.plain as PlainSolver)).solve(values);
  }

  isIndefinite(): boolean {
    return this.compiled?.isIndefinite ?? this.plain?.isIndefinite() ?? false;
  }

  private *refactor(stages: readonly Stage[]): Work<void> {
    if (this.solvesUntilCompiled <= 0) {
      this.compiled = this.compile();
      this.solvesUntilCompiled = Number.POSITIVE_INFINITY;
    }
    if (this.compiled?.factor(stages)) return;
    this.compiled = null;
    this.plain ??= this.makePlain();
    yield* this.plain.factorInParts(stages);
  }
}
