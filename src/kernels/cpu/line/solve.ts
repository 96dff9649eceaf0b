import { LARGEST_EXACT_INVERSE, type Vector } from "../../../codegen/blocks.ts";
import {
  type Code,
  costOfFormulas,
  type Int,
  type KernelArray,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { Elimination } from "../../../linear/kernel-elimination.ts";
import type { KernelEquation } from "../../../space/line/compiled/equation.ts";
import { declareTables, LineCode, type StepCode } from "../../../space/line/compiled/line-code.ts";
import { type Term, treesOf } from "../../../space/line/equation.ts";
import type { Levels } from "../kernel.ts";
import { isWronglySigned } from "./checks.ts";

/** In arithmetic operations. A costlier load would evict the two fronts' recurrences from the registers. */
const COSTLIEST_INLINE_LOAD = 30;

/** Two fronts of blocks would not fit the registers, and a ring has no ends. */
export function isTwoEnded({ species, periodic }: { species: unknown[]; periodic: boolean }): boolean {
  return species.length === 1 && !periodic;
}

/** One solve for the correction of a step's guessed change, with the equation's terms evaluated on the way. */
export class LineSolve {
  readonly equation: KernelEquation;
  readonly levels: Levels;
  readonly elimination: Elimination;
  /** Whether `prepare` factors the matrix for all steps. */
  readonly isFactoredOnce: boolean;
  /** Whether one solve is the whole step. */
  readonly needsOnePass: boolean;
  /** The one species' load and its slope at every node, if they are too costly to evaluate within the solve. */
  readonly loadTable: KernelArray[] | null;
  private readonly tables: Record<string, KernelArray>;

  constructor(module: ModuleBuilder, equation: KernelEquation, parameters: number, levels: Levels) {
    const { species, pattern, mostNodes, periodic, linear, fixedJacobian } = equation;
    this.equation = equation;
    this.levels = levels;
    this.tables = declareTables(module, equation, parameters);
    this.isFactoredOnce = fixedJacobian && !levels.isAdaptive;
    this.needsOnePass = linear && species.length <= LARGEST_EXACT_INVERSE;
    const shape = {
      pattern,
      mostNodes,
      periodic,
      isTwoEnded: isTwoEnded(equation),
      isShared: this.isFactoredOnce,
    };
    this.elimination = new Elimination(module, shape);
    const { load } = species[0];
    const isCostly = costOfFormulas(fixedJacobian ? [load.value] : treesOf(load)) > COSTLIEST_INLINE_LOAD;
    this.loadTable =
      shape.isTwoEnded && isCostly
        ? ["loads", "loadSlopes"].map((name) => module.laneArray(name, mostNodes))
        : null;
    if (!this.isFactoredOnce) return;
    module.procedure("prepare", [], null, (code) => {
      const line = this.line(code);
      const zeros = (): Vector => species.map(() => code.real(0));
      const step = { dt: code.real(1), weight: levels.weights.get(0), trial: zeros, rate: zeros };
      this.elimination.forward(code, "factor", line.rows(step));
    });
  }

  line(code: Code): LineCode {
    return new LineCode(code, this.equation, this.tables);
  }

  /** The state plus `change`, which is an array of changes or nothing. */
  trial(line: LineCode, change: KernelArray | undefined, node: Int): Vector {
    return line.entriesOf(node).map((entry) => this.levels.state.get(entry).plus(change?.get(entry) ?? 0));
  }

  tabulateLoads(code: Code, change: KernelArray | undefined): void {
    const line = this.line(code);
    code.for(0, line.nodes, (node) =>
      this.storeLoad(node, line.loadsAt(node, this.trial(line, change, node))[0]),
    );
  }

  storeLoad(node: Int, { value, byValue }: Term<Real>): void {
    this.loadTable?.[0].set(node, value);
    if (!this.isFactoredOnce) this.loadTable?.[1].set(node, byValue[0]);
  }

  /** Calls `apply` with each node's correction to the guess `change`. */
  solve(
    code: Code,
    mode: "factor" | "solve" | "reuse",
    change: KernelArray | undefined,
    apply: (line: LineCode, node: Int, corrections: Vector) => void,
  ): void {
    const { levels, loadTable, elimination } = this;
    const line = this.line(code);
    // A guess that is the last change shares that one's term of BDF's sum.
    const terms = new Map<KernelArray, Real>();
    for (const [k, array] of [change, ...levels.differences].entries())
      if (array) terms.set(array, (terms.get(array) ?? code.real(0)).minus(levels.weights.get(k)));
    const step: StepCode = {
      dt: code.real(1),
      weight: levels.weights.get(0),
      trial: (node) => this.trial(line, change, node),
      rate: (node) =>
        line
          .entriesOf(node)
          .map((entry) => code.sum([...terms].map(([array, weight]) => array.get(entry).times(weight)))),
      loads: loadTable
        ? (node) => [{ value: loadTable[0].get(node), byValue: [loadTable[1].get(node)], byGradient: [] }]
        : undefined,
    };
    const known = elimination.forward(code, this.isFactoredOnce ? "reuse" : mode, line.rows(step));
    elimination.backward(code, line.last, known, (node, corrections) => apply(line, node, corrections));
  }

  /** Gives the Dirichlet entries their values exactly. */
  imposeDirichlet(code: Code): void {
    const line = this.line(code);
    for (const side of [0, 1]) {
      const entries = line.entriesOf(line.endNode(side));
      for (const [row, value] of line.dirichletValues(side).entries())
        if (value) this.levels.state.set(entries[row], value);
    }
  }

  /** One solve finishes a linear step, so its backward pass commits the change. */
  writeLinearStep(module: ModuleBuilder): void {
    const { levels } = this;
    const [guess] = levels.differences as (KernelArray | undefined)[];
    const tabulate =
      this.loadTable && module.procedure("tabulate", [], null, (code) => this.tabulateLoads(code, guess));
    module.procedure("step", [], "int", (code) => {
      const line = this.line(code);
      line.setClock(levels.time.get(0));
      tabulate?.();
      this.solve(code, "solve", guess, (_, node, corrections) => {
        for (const [row, entry] of line.entriesOf(node).entries())
          levels.commit(entry, corrections[row].plus(guess?.get(entry) ?? 0));
      });
      this.imposeDirichlet(code);
      // An inner node's NaN spreads to all nodes, where a Dirichlet node's would be overwritten.
      const isRefused = isWronglySigned(code, line, (node) => line.read(levels.state, node));
      if (isRefused.constant !== 0) levels.state.set(1, isRefused.select(Number.NaN, levels.state.get(1)));
      code.return(0);
    });
  }
}
