// Checks of WGSL text for faults that only another platform's compiler would show.

const TOKEN = /[A-Za-z_]\w*(?:<[\w, ]+>)?\(|\w+|\|\||&&|\S/g;
/** How the right operand of a bitwise operation on integers has to begin. */
const INTEGER = /^(?:\d|(?:Bits|Ints|[iu]32|vec[234][iu]|bitcast<.*>)\()/;

export const withoutComments = (code: string): string => code.replace(/\/\/.*/g, "");

/**
 * The lines that pass `a | b` or `a & b` to a constructor or a built-in function. On Metal, naga and WebKit
 * translate that to an `int` when a and b are scalar booleans, which then fails as a narrowing conversion or
 * picks the wrong overload. A `let`, a `return` or a parameter of the shader's own function converts it back.
 */
export function unboundBooleans(source: string): string[] {
  const code = withoutComments(source);
  const isBuiltIn = (call: string): boolean =>
    /^(?:[A-Z]|array|(?:vec|mat)\d|bitcast|(?:[fiu]32|bool|select|any|all|subgroup\w+)\()/.test(call);
  const tokens = [...code.matchAll(TOKEN)];
  const open: string[] = [];
  const lines = new Set<string>();
  for (const [index, { 0: token, index: at }] of tokens.entries()) {
    if (token.endsWith("(")) open.push(token);
    if (token === ")") open.pop();
    if (token !== "|" && token !== "&") continue;
    const isAddress = /[(,=]$/.test(tokens[index - 1][0]);
    const call = open.findLast((opening) => opening !== "(") ?? "";
    if (!isAddress && isBuiltIn(call) && !INTEGER.test(tokens[index + 1][0])) {
      lines.add(code.slice(code.lastIndexOf("\n", at) + 1).split("\n", 1)[0].trim());
    }
  }
  return [...lines];
}
