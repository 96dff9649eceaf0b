import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import {
  declaredNames,
  expectedNames,
  freeNames,
  unboundBooleans,
  withoutComments,
} from "./testing/wgsl-checks.ts";

const files = Object.entries(
  import.meta.glob(["../shaders/**/*.wgsl", "./**/*.wgsl"], {
    eager: true,
    query: "?raw",
    import: "default",
  }),
).map(([path, text]) => ({ path: path.replace("../shaders/", ""), text }));

/** The functions that the host writes. */
const GENERATED = [
  "forcing",
  "passesPole",
  "leadingLanes",
  "Checked",
  "isSettled",
  ...[
    "nodeValues",
    "elementRows",
    "withInflows",
    "residualOf",
    "reactionBlock",
    "reactionSolve",
    "reactionColumns",
  ],
  ...["node", "element", "leftEnd", "rightEnd", "left", "right", "bottom", "top"].flatMap((place) => [
    `${place}Terms`,
    `${place}PassesPole`,
  ]),
];
const sharedNames = new Set([...GENERATED, ...files.flatMap(({ text }) => declaredNames(text))]);

/** A file that is named without a folder is the nearest one of that name. */
function fileNamed(name, path) {
  const namesakes = files.filter((file) => posix.basename(file.path) === name);
  return namesakes.find((file) => posix.dirname(file.path) === posix.dirname(path)) ?? namesakes[0];
}

describe.each(files)("$path", ({ path, text }) => {
  test("says at its top what it expects to be defined, and nothing more", () => {
    // None of WGSL's own names starts with a capital.
    const needed = freeNames(text).filter((name) => /^[A-Z]/.test(name) || sharedNames.has(name));
    const expected = expectedNames(text);
    expect(expected, `add "// Expects: file.wgsl, NAME." for ${needed.join(", ")}`).not.toBeNull();
    const gives = (entry) =>
      entry.endsWith(".wgsl") ? declaredNames(fileNamed(entry, path)?.text ?? "") : [entry];
    const given = expected.flatMap(gives);
    expect(needed.filter((name) => !given.includes(name))).toEqual([]);
    expect(expected.filter((entry) => !gives(entry).some((name) => freeNames(text).includes(name)))).toEqual(
      [],
    );
  });

  test("binds each boolean | and & before a constructor or a built-in gets it", () => {
    expect(unboundBooleans(text)).toEqual([]);
  });

  test("has no sentinel so large that a product with it would overflow", () => {
    expect(withoutComments(text).match(/\b\d[\d.]*e\+?3\d\b|\b0x1p\+?1[0-2]\df?/g)).toBeNull();
  });
});

test.each([
  ["return Wide(a.mantissa, a.exponent, a.invalid | b.invalid);", 1],
  ["let w = Wide_f32(m, e, (a.invalid | (isNegative(a) & !whole)));", 1],
  ["let c = Cell(p | (x + 1 > y), 0);\nlet d = Cell(p & (n % 2u == 0u));", 2],
  ["const LINEAR = true;\nlet c = Cell(p | LINEAR);", 1],
  ["let both = array(\n  a & b,\n  c,\n);", 1],
  ["x = vec2<bool>(a | b, c);\ny = select(p, q, isZero(a) | isZero(b));", 2],
  ["let invalid = a.invalid | b.invalid;\nreturn Wide(m, e, invalid); // Wide(a | b)", 0],
  ["return Wide(choose(a, b, p & q), e, p || q);", 0],
  ["x = Ints((bits >> Bits(23u)) & Bits(0xffu)) + Ints(n & 1) + u32(atomicLoad(&count));", 0],
])("the check of booleans finds in %j: %d", (code, count) => {
  expect(unboundBooleans(code)).toHaveLength(count);
});
