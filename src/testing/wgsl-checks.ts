// Checks of WGSL text for faults that only another platform's compiler would show.

const TOKEN = /[A-Za-z_]\w*(?:<[\w, ]+>)?\(|\w+|\|\||&&|\S/g;

export const withoutComments = (code: string): string => code.replace(/\/\/.*/g, "");

/** Whether the operand with which `rest` begins is plainly an integer. In doubt, it counts as a boolean. */
function startsWithInteger(rest: string, code: string): boolean {
  const isLiteralOrCast = /^(?:\d|select\(\d|(?:Bits|Ints|[iu]32|vec[234][iu]|bitcast<.*?>)\()/.test(rest);
  const isArithmetic =
    /^\([^,;=!&|]*? (?:[-+*/%]|<<|>>) [^,;=!&|<>]*?\)[,;)]/.test(rest) && !/^[^,;]* [<>] /.test(rest);
  const name = /^[A-Z_]+\b/.exec(rest)?.[0];
  return (
    isLiteralOrCast || isArithmetic || (!!name && !new RegExp(`const ${name} = (?:true|false)`).test(code))
  );
}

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
    if (!isAddress && isBuiltIn(call) && !startsWithInteger(code.slice(tokens[index + 1].index), code)) {
      lines.add(
        code
          .slice(code.lastIndexOf("\n", at) + 1)
          .split("\n", 1)[0]
          .trim(),
      );
    }
  }
  return [...lines];
}

/** The names that a shader file declares at its top level. */
export function declaredNames(source: string): string[] {
  const declaration = /^(?:@.*?\s)*(?:fn|struct|const|alias|override|var(?:<.*?>)?) (\w+)/gm;
  return [...withoutComments(source).matchAll(declaration)].map(([, name]) => name);
}

/** The names that a shader file uses and does not declare, at any level. WGSL's own are among them. */
export function freeNames(source: string): string[] {
  const code = withoutComments(source);
  const declaration = /\b(?:fn|struct|const|alias|override|let|var(?:<.*?>)?) (\w+)|(\w+): /g;
  const own = new Set([...code.matchAll(declaration)].map(([, name, parameter]) => name ?? parameter));
  const used = code.replace(/@\w+(?:\([a-z_]+\))?/g, "").match(/(?<![.\w])[A-Za-z]\w*/g) ?? [];
  return [...new Set(used)].filter((name) => !own.has(name));
}

/** The files and names after `// Expects:`, in the comment that opens a shader file. Null without one. */
export function expectedNames(source: string): string[] | null {
  const opening = /^(?:\/\/.*\n)+/.exec(source)?.[0] ?? "";
  const list = /^\/\/ Expects: ([\s\S]*?)\.$/m.exec(opening)?.[1];
  return list === "nothing" ? [] : (list?.match(/[\w.-]+/g) ?? null);
}
