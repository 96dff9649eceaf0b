import { addVectors, type Vector } from "../../../codegen/blocks.ts";
import { compileOnce, type Int, ModuleBuilder, type ModuleTree } from "../../../codegen/index.ts";
import { carry } from "../../../codegen/loops.ts";
import type { Discretisation } from "../../discretisation.ts";
import type { KernelEquation, PreparedEquation } from "./equation.ts";
import { declareTables, LineCode } from "./line-code.ts";

/** A line's residual in generated code; null if there can be none. */
export function compileResidual({
  formulas,
  key,
  tables,
}: PreparedEquation): Discretisation["residual"] | null {
  const kernel = compileOnce(
    `residual ${key}`,
    () => writeResidual(formulas, tables.parameters.length),
    tables,
  );
  if (!kernel) return null;
  const { arrays, procedures } = kernel;
  const rows = arrays.rows.subarray(0, formulas.species.length * tables.nodes[0]);
  return ({ state, change, time }, dt, out) => {
    arrays.state.set(state);
    arrays.change.set(change);
    procedures.residual(dt, time);
    out.set(rows);
  };
}

function writeResidual(equation: KernelEquation, parameters: number): ModuleTree {
  const module = new ModuleBuilder(1);
  const tables = declareTables(module, equation, parameters);
  const [state, change, out] = ["state", "change", "rows"].map((name) =>
    module.sharedArray(name, equation.species.length * equation.mostNodes),
  );
  module.procedure("residual", ["real", "real"], null, (code, dt, time) => {
    const line = new LineCode(code, equation, tables);
    line.setClock(time);
    const source = line.rows({
      dt,
      weight: code.real(0),
      trial: (node) => line.read(state, node),
      rate: (node) => line.read(change, node).map((entry) => entry.negated()),
    });
    const write = (node: Int, rows: Vector): void => {
      for (const [row, entry] of line.entriesOf(node).entries()) out.set(entry, rows[row]);
    };
    const variables = (): Vector => equation.species.map(() => code.variable(code.real(0)).value);
    const [first, last] = [line.endNode(0), line.last];
    const seam = equation.periodic ? source.element(last, source.at(last), source.at(first)) : null;
    const front = carry(code, {
      values: source.at(first),
      rows: addVectors(variables(), ...(seam ? [seam.second.residual] : [])),
      flow: addVectors(variables(), ...(seam ? [seam.flow] : [])),
    });
    const finish = (node: Int, rowsAhead: Vector, flowAhead: Vector): void => {
      const { values, rows, flow } = front.get();
      const netFlow = flowAhead.map((ahead, row) => ahead.minus(flow[row]));
      write(node, addVectors(rows, source.diagonal(node, values, false).residual, rowsAhead, netFlow));
    };
    code.for(0, last, (node) => {
      const values = source.at(node.shifted(1));
      const element = source.element(node, front.get().values, values);
      finish(node, element.first.residual, element.flow);
      front.set({ values, rows: element.second.residual, flow: element.flow });
    });
    finish(last, seam?.first.residual ?? variables(), seam?.flow ?? variables());
    for (const [side, node] of seam ? [] : [first, last].entries()) {
      const { residual, pinned } = source.end(side, source.at(node));
      write(
        node,
        line.read(out, node).map((entry, row) => pinned[row] ?? entry.plus(residual[row])),
      );
    }
  });
  return module.tree;
}
