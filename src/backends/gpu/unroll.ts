const HEADER = /^( *)for \(var (\w+) = (.+); \2 (<|>=) (.+); \2(?:\+\+|--)\) \{ \/\/ unrolled$/;

/**
 * Writes out each loop marked `// unrolled`, once for every value of its counter. Only arrays with
 * constant indices stay in registers, and WGSL has no way to ask for that. A bound is a number, or
 * one of `constants` less a number.
 */
export function unroll(source: string, constants: Record<string, unknown>): string {
  const evaluate = (bound: string): number => {
    const [name, less = "0"] = bound.split(" - ");
    const value = Number(constants[name] ?? name) - Number(less);
    if (!Number.isInteger(value)) throw new Error(`Cannot unroll a loop with the bound ${bound}`);
    return value;
  };
  const expand = (lines: string[]): string[] => {
    const start = lines.findIndex((line) => HEADER.test(line));
    if (start < 0) return lines;
    const [, indent, counter, from, comparison, to] = HEADER.exec(lines[start]) as RegExpExecArray;
    const end = lines.indexOf(`${indent}}`, start);
    const body = expand(lines.slice(start + 1, end));
    const [first, direction] = [evaluate(from), comparison === "<" ? 1 : -1];
    const length = direction > 0 ? evaluate(to) - first : first - evaluate(to) + 1;
    const copies = Array.from({ length }, (_, turn) => [
      `${indent}{ const ${counter} = ${first + direction * turn};`,
      ...body,
      `${indent}}`,
    ]);
    return [...lines.slice(0, start), ...copies.flat(), ...expand(lines.slice(end + 1))];
  };
  return expand(source.split(/\r?\n/)).join("\n");
}
