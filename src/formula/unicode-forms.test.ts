import { expect, test } from "vitest";
import { parseSpec } from "../problem/spec.ts";
import { solve } from "../run/solve.ts";
import { constantValue } from "./evaluate.ts";
import { parseFormula } from "./parse.ts";

const valueWith = (text, parameters) =>
  constantValue(parseFormula(text, { field: "f", variables: [], parameters }));
const specWith = (problem) => ({
  problem: { endTime: 1, initial: "1", periodic: true, ...problem },
  grid: { elements: 4, steps: 200 },
  parareal: { stepsPerWindow: 20 },
});
const [COMPOSED, DECOMPOSED] = ["d\u00e9bit", "de\u0301bit"];

test.each(["गति", "น้ำ", "வெப்பம்", "x\u0304", "e\u0301", "k_पानी", "دما\u200cسنج", DECOMPOSED])(
  "%s is a name",
  (name) => {
    const { parameters } = parseSpec(specWith({ parameters: { [name]: 3 } })).problem;
    expect(Object.keys(parameters)).toEqual([name]);
    expect(valueWith(`2${name}² + ${name}`, parameters)).toBe(21);
    expect(valueWith(`\\frac{${name}}{2}`, parameters)).toBe(1.5);
  },
);

test("a word finds its name in either form, also among LaTeX's letters side by side", () => {
  expect(valueWith(COMPOSED, { [DECOMPOSED]: 2 })).toBe(2);
  expect(valueWith(DECOMPOSED, { [COMPOSED]: 2 })).toBe(2);
  expect(valueWith("2^{ka\u0308}", { k: 2, "\u00e4": 3 })).toBe(64);
});

test("a species, its gradient and a table are found in either form, and keep their spelling", async () => {
  const result = await solve(
    specWith({
      species: { [DECOMPOSED]: { reaction: `-ha\u0308lfte(t)*${COMPOSED}`, advection: `${COMPOSED}_x` } },
      tables: {
        "h\u00e4lfte": {
          points: [
            [0, 0.5],
            [1, 0.5],
          ],
        },
      },
    }),
    { backend: "cpu" },
  );
  expect(result.species[DECOMPOSED][0]).toBeCloseTo(Math.exp(-0.5), 4);
});

test("one name in two forms is refused, but the ohm sign and omega stay two names", () => {
  expect(() => parseSpec(specWith({ parameters: { [COMPOSED]: 1, [DECOMPOSED]: 2 } }))).toThrow(
    "defined twice",
  );
  expect(() => parseSpec(specWith({ parameters: { [COMPOSED]: 1 }, species: { [DECOMPOSED]: {} } }))).toThrow(
    "defined twice",
  );
  const { parameters } = parseSpec(specWith({ parameters: { "\u2126": 1, "\u03a9": 10 } })).problem;
  expect(valueWith("\u2126 + 2\u03a9", parameters)).toBe(21);
});

test("a mark needs a letter, and a fault after one has its own position", () => {
  expect(() => parseSpec(specWith({ parameters: { "\u0301a": 1 } }))).toThrow("a name is a letter");
  expect(() => valueWith(`${DECOMPOSED} % 2`, { [COMPOSED]: 1 })).toThrow("position 8");
});
