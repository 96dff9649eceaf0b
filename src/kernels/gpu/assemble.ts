export type Constants = Record<string, number | boolean | string>;

/** A marked loop with its body, which ends at the first brace that is indented as its header is. */
const LOOP =
  /^( *)for \(var (\w+) = (.+); \2 (<|>=) (.+); \2(?:\+\+|--)\) \{ \/\/ unrolled\r?\n([\s\S]*?)^\1\}/gm;

/** One shader from its parts, after the constants that they expect. */
export function assemble(constants: Constants, sources: string[]): string {
  const declarations = Object.entries(constants).map(([name, value]) => `const ${name} = ${value};`);
  return unroll([...declarations, ...sources].join("\n"), constants);
}

/**
 * Writes out each loop marked `// unrolled`, once for every value of its counter. Only arrays with
 * constant indices stay in registers, and WGSL has no way to ask for that. A bound is a number, or
 * one of `constants` less a number.
 */
export function unroll(source: string, constants: Constants): string {
  const evaluate = (bound: string): number => {
    const [name, less = "0"] = bound.split(" - ");
    const value = Number(constants[name] ?? name) - Number(less);
    if (!Number.isInteger(value)) throw new Error(`Cannot unroll a loop with the bound ${bound}`);
    return value;
  };
  const expand = (text: string): string =>
    text.replace(LOOP, (_, indent, counter, from, comparison, to, body) => {
      const inner = expand(body);
      const [first, direction] = [evaluate(from), comparison === "<" ? 1 : -1];
      const length = direction > 0 ? evaluate(to) - first : first - evaluate(to) + 1;
      const copy = (turn: number): string =>
        `${indent}{ const ${counter} = ${first + direction * turn};\n${inner}${indent}}`;
      return Array.from({ length }, (_, turn) => copy(turn)).join("\n");
    });
  return expand(source);
}
