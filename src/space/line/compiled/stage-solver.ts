import { LARGEST_EXACT_INVERSE } from "../../../codegen/blocks.ts";
import {
  type Code,
  compileOnce,
  type Instance,
  type Int,
  ModuleBuilder,
  type ModuleTree,
  type Real,
  range,
} from "../../../codegen/index.ts";
import { ZERO } from "../../../formula/tree.ts";
import { Elimination, type RowSource } from "../../../linear/kernel-elimination.ts";
import type { ElementSide, NodeRows } from "../../../linear/rows.ts";
import type { LinearisedTerms, Stage } from "../../discretisation.ts";
import type { KernelEquation, PreparedEquation } from "./equation.ts";
import { declareTables, LineCode, type TrialValues } from "./line-code.ts";

/** Beyond this the written-out products take longer to compile than they save. */
const LARGEST_BLOCK = 8;

/** Newton's equations for all stages of an implicit step, as `StageSolver` states them, in generated code. */
export class CompiledStages {
  private readonly kernel: Instance;

  /** Null if there can be no such code. */
  static of(
    equation: PreparedEquation,
    weights: Float64Array,
    dt: number,
    terms: LinearisedTerms,
  ): CompiledStages | null {
    const { formulas, key, tables } = equation;
    const stages = Math.sqrt(weights.length);
    if (stages * formulas.species.length > LARGEST_BLOCK) return null;
    const write = (): ModuleTree =>
      writeStages(terms === "all" ? formulas : withoutLoadSlopes(formulas), tables.parameters.length, stages);
    const kernel = compileOnce(`stages ${stages} ${terms} ${key}`, write, {
      ...tables,
      weights,
      dt: Float64Array.of(dt),
    });
    return kernel && new CompiledStages(kernel);
  }

  private constructor(kernel: Instance) {
    this.kernel = kernel;
  }

  get isIndefinite(): boolean {
    return this.kernel.arrays.verdict[0] < 0;
  }

  /** It exchanges no rows, and returns whether that did no harm. */
  factor(stages: readonly Stage[]): boolean {
    const { arrays, procedures } = this.kernel;
    for (const [index, { state, change, time }] of stages.entries()) {
      arrays[`state${index}`].set(state);
      arrays[`values${index}`].set(change);
      arrays.times[index] = time;
    }
    procedures.factor();
    return arrays.verdict[1] === 0;
  }

  solve(values: Float64Array[]): void {
    const { arrays, procedures } = this.kernel;
    for (const [index, given] of values.entries()) arrays[`values${index}`].set(given);
    procedures.solve();
    for (const [index, out] of values.entries()) out.set(arrays[`values${index}`].subarray(0, out.length));
  }
}

function withoutLoadSlopes(equation: KernelEquation): KernelEquation {
  const byValue = equation.species.map(() => ZERO);
  return {
    ...equation,
    species: equation.species.map((terms) => ({ ...terms, load: { ...terms.load, byValue } })),
  };
}

/** A block has a row for each stage and species, the species running fastest. */
function writeStages(equation: KernelEquation, parameters: number, stages: number): ModuleTree {
  const { species, mostNodes, periodic, pattern } = equation;
  const size = stages * species.length;
  const module = new ModuleBuilder(1);
  const tables = declareTables(module, equation, parameters, stages);
  const [states, values] = ["state", "values"].map((name) =>
    range(stages).map((stage) => module.sharedArray(name + stage, species.length * mostNodes)),
  );
  const [weights, times, dt] = ["weights", "times", "dt"].map((name) =>
    module.sharedArray(name, stages ** 2),
  );
  const elimination = new Elimination(module, {
    pattern: range(size).map((row) =>
      range(size).map((column) => pattern[row % species.length][column % species.length]),
    ),
    mostNodes,
    periodic,
    isTwoEnded: size <= LARGEST_EXACT_INVERSE && !periodic,
    isShared: true,
    checksPivots: size > LARGEST_EXACT_INVERSE,
  });

  module.procedure("factor", [], null, (code) => {
    const tiles = range(stages).map((stage) => {
      const line = new LineCode(code, equation, tables, stage);
      line.setClock(times.get(stage));
      // Another stage enters this one's rows through the mass alone, which is what is left of them over no time.
      return range(stages).map((other) =>
        line.rows({
          dt: other === stage ? dt.get(0) : code.real(0),
          weight: weights.get(stage * stages + other),
          trial: (node) => line.read(states[stage], node),
          rate: (node) =>
            line
              .read(values[stage], node)
              .map((change) => (other === stage ? change.negated() : code.real(0))),
        }),
      );
    });
    elimination.forward(code, "factor", tiled(code, tiles));
  });

  module.procedure("solve", [], null, (code) => {
    const line = new LineCode(code, equation, tables);
    const zeros = range(size).map(() => code.real(0));
    const nothing = { residual: zeros, rowSum: zeros.map(() => zeros), coupling: zeros.map(() => zeros) };
    const given = (node: Int): Real[] => values.flatMap((array) => line.read(array, node));
    const known = elimination.forward(code, "reuse", {
      last: line.last,
      at: () => null,
      diagonal: (node) => ({ ...nothing, residual: given(node) }),
      element: () => ({ first: nothing, second: nothing, flow: zeros }),
      end: (side) => ({
        ...nothing,
        pinned: given(line.endNode(side)).map((value, row) =>
          species[row % species.length].ends[side]?.dirichlet ? value : null,
        ),
      }),
    });
    elimination.backward(code, line.last, known, (node, solution) => {
      for (const [stage, array] of values.entries())
        for (const [row, entry] of line.entriesOf(node).entries())
          array.set(entry, solution[stage * species.length + row]);
    });
  });
  return module.tree;
}

/** The matrix whose block for each pair of stages comes from that pair's source. Its residual is 0. */
function tiled(code: Code, tiles: RowSource<TrialValues>[][]): RowSource<TrialValues[][]> {
  const each = <Part>(partOf: (source: RowSource<TrialValues>, i: number, j: number) => Part): Part[][] =>
    tiles.map((sources, i) => sources.map((source, j) => partOf(source, i, j)));
  const join = (blocks: Real[][][][]): Real[][] =>
    blocks.flatMap((row) => row[0].map((_, k) => row.flatMap((block) => block[k])));
  const joinRows = (parts: (NodeRows<Real> | ElementSide<Real>)[][]): ElementSide<Real> => {
    const rowSum = join(each((_, i, j) => parts[i][j].rowSum));
    const coupling =
      "coupling" in parts[0][0] ? join(each((_, i, j) => (parts[i][j] as ElementSide<Real>).coupling)) : [];
    return { residual: rowSum.map(() => code.real(0)), rowSum, coupling };
  };
  return {
    last: tiles[0][0].last,
    at: (node: Int) => each((source) => source.at(node)),
    diagonal: (node, values, isEnd) =>
      joinRows(each((source, i, j) => source.diagonal(node, values[i][j], isEnd))),
    element(element, before, after) {
      const parts = each((source, i, j) => source.element(element, before[i][j], after[i][j]));
      const [first, second] = (["first", "second"] as const).map((side) =>
        joinRows(each((_, i, j) => parts[i][j][side])),
      );
      return { first, second, flow: first.residual };
    },
    end(side, values) {
      const parts = each((source, i, j) => source.end(side, values[i][j]));
      return {
        ...joinRows(parts),
        pinned: parts.flatMap(([{ pinned }]) => pinned.map((value) => value && code.real(0))),
      };
    },
  };
}
