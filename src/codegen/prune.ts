import type { Computation, Operand, Statement } from "./tree.ts";

/**
 * Drops the locals that no store, branch, call or result depends on, so a generator may compute more
 * than it uses. An engine would keep their loads, since a load can trap.
 */
export function prune(body: Statement[]): Statement[] {
  const sources = new Map<Operand, Operand[]>();
  const needed = new Set<Operand>();
  const survey = (statement: Statement): void => {
    if (statement.kind === "declare") sources.set(statement.local, operandsOf(statement.value));
    else if (statement.kind === "assign") sources.get(statement.local)?.push(statement.value);
    else if (statement.kind === "loop") statement.body.forEach(survey);
    else for (const operand of operandsOf(statement)) needed.add(operand);
    if (statement.kind === "if") [...statement.yes, ...statement.no].forEach(survey);
  };
  body.forEach(survey);
  // A set's iterator also visits what is added on the way.
  for (const operand of needed) for (const source of sources.get(operand) ?? []) needed.add(source);

  const keep = (statements: Statement[]): Statement[] =>
    statements
      .filter((statement) => !("local" in statement) || needed.has(statement.local))
      .map((statement) => {
        if (statement.kind === "if")
          return { ...statement, yes: keep(statement.yes), no: keep(statement.no) };
        return statement.kind === "loop" ? { ...statement, body: keep(statement.body) } : statement;
      });
  return keep(body);
}

export function operandsOf(node: Computation | Exclude<Statement, { kind: "declare" | "loop" }>): Operand[] {
  switch (node.kind) {
    case "operation":
    case "library":
    case "call":
      return [...node.operands];
    case "select":
      return [node.condition, node.yes, node.no];
    case "load":
    case "gather":
      return [node.index];
    case "store":
      return [node.index, node.value];
    case "if":
      return [node.condition];
    case "assign":
    case "return":
      return node.value ? [node.value] : [];
    case "break":
      return [];
    default:
      return [node.operand];
  }
}
