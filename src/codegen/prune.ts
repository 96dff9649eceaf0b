import type { Computation, Operand, ProcedureTree, Statement } from "./tree.ts";

/**
 * Drops the locals that no store, branch, call or result depends on, so a generator may compute more
 * than it uses. An engine would keep their loads, since a load can trap.
 */
export function prune(procedure: ProcedureTree): ProcedureTree {
  const sources: Operand[][] = procedure.locals.map(() => []);
  const pending: Operand[] = [...procedure.parameters];
  const survey = (statement: Statement): void => {
    if (statement.kind === "declare") sources[statement.local.id] = operandsOf(statement.value);
    else if (statement.kind === "assign") sources[statement.local.id].push(statement.value);
    else if (statement.kind === "loop") statement.body.forEach(survey);
    else pending.push(...operandsOf(statement));
    if (statement.kind === "call" && statement.result) pending.push(statement.result);
    if (statement.kind === "if") [...statement.yes, ...statement.no].forEach(survey);
  };
  procedure.body.forEach(survey);
  const isNeeded = procedure.locals.map(() => false);
  for (let operand = pending.pop(); operand; operand = pending.pop()) {
    if (!("id" in operand) || isNeeded[operand.id]) continue;
    isNeeded[operand.id] = true;
    for (const source of sources[operand.id]) pending.push(source);
  }

  const keep = (statements: Statement[]): Statement[] =>
    statements
      .filter((statement) => !("local" in statement) || isNeeded[statement.local.id])
      .map((statement) => {
        if (statement.kind === "if")
          return { ...statement, yes: keep(statement.yes), no: keep(statement.no) };
        return statement.kind === "loop" ? { ...statement, body: keep(statement.body) } : statement;
      });
  return {
    ...procedure,
    locals: procedure.locals.filter(({ id }) => isNeeded[id]),
    body: keep(procedure.body),
  };
}

function operandsOf(
  node: Computation | Exclude<Statement, { kind: "declare" | "assign" | "loop" }>,
): Operand[] {
  if ("operands" in node) return [...node.operands];
  if (node.kind === "load") return [node.index];
  if (node.kind === "store") return [node.index, node.value];
  if (node.kind === "if") return [node.condition];
  return node.kind === "return" && node.value ? [node.value] : [];
}
