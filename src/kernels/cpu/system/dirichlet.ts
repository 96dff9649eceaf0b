import { type Block, blockOf, type Vector } from "../../../codegen/blocks.ts";
import type { Code, IntLike } from "../../../codegen/index.ts";
import { endNode } from "../../../space/line/mesh.ts";
import type { SystemProblem } from "./problem.ts";
import type { RowPart } from "./rows.ts";

/** A Dirichlet row asks for what the trial state lacks of its value. An end is a number, never a loop's index. */
export function withDirichletRows(
  code: Code,
  problem: SystemProblem,
  node: IntLike,
  trial: Vector,
  rows: RowPart & { couplings: Block[] },
): typeof rows {
  const { species, mesh } = problem.equation;
  const side = [0, mesh.nodes - 1].indexOf(node as number);
  const pinned = species.map(({ ends }) => ends[side]).map((end) => (end?.dirichlet ? end.value : null));
  const replaced = (block: Block, diagonal: number): Block =>
    blockOf(species.length, (own, other) =>
      pinned[own] ? code.real(own === other ? diagonal : 0) : block[own][other],
    );
  return {
    residual: pinned.map((value, own) =>
      value ? problem.atNode(code, [value], node, trial)(value).minus(trial[own]) : rows.residual[own],
    ),
    excess: replaced(rows.excess, 1),
    couplings: rows.couplings.map((coupling) => replaced(coupling, 0)),
  };
}

/** Gives the Dirichlet entries their values exactly. */
export function imposeDirichlet(code: Code, problem: SystemProblem): void {
  const { species, mesh } = problem.equation;
  for (const [own, { ends }] of species.entries()) {
    for (const [side, end] of ends.entries()) {
      if (!end?.dirichlet) continue;
      const node = endNode(mesh, side);
      problem.levels.state.set(
        problem.entriesOf(node)[own],
        problem.atNode(code, [end.value], node, [])(end.value),
      );
    }
  }
}
