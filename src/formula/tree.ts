export type Variable = "u" | "x" | "t";

export type Operator = "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "and" | "or";

/** A checked formula. Generated code is written from this tree, never from the user's text. */
export type Expression =
  | { kind: "number"; value: number }
  | { kind: "constant"; name: string; value: number }
  | { kind: "variable"; name: Variable }
  | { kind: "column"; table: "space" | "time"; index: number }
  | { kind: "negate"; operand: Expression }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression }
  | { kind: "call"; name: string; operands: Expression[] }
  | { kind: "choice"; condition: Expression; yes: Expression; no: Expression };
