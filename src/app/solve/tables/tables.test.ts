import { expect, test } from "vitest";
import { fingerprint, jsonLength } from "../../link/fingerprint.ts";
import { withEdits, writtenSpec } from "../written-spec.ts";
import { outline } from "./outline.ts";
import { isTableUsed, renameTable, suggestName } from "./table-edits.ts";

const points = Array.from({ length: 5000 }, (_, i) => [i, i === 1234 ? 7 : 1]);

const spec = writtenSpec({
  problem: {
    endTime: 1,
    parameters: { kk: 1 },
    tables: { k: { points, outside: "hold" }, spare: { points } },
    species: { type: { initial: "k(x) + kk", left: { type: "neumann", value: "2k(type)" } } },
  },
  grid: { elements: 8, steps: 8, nodes: "s k(s)" },
  parareal: { stepsPerWindow: 4 },
});

test("renaming a table reaches every formula, and no other name", () => {
  const { problem, grid } = writtenSpec(withEdits(spec, renameTable(spec, "k", "e1")));
  expect(problem.species.type).toMatchObject({ initial: "e1(x) + kk", left: { value: "2 e1(type)" } });
  expect([grid.nodes, ...Object.keys(problem.tables)]).toEqual(["s e1(s)", "e1", "spare"]);
  expect(["k", "spare"].map((name) => isTableUsed(spec, name))).toEqual([true, false]);
});

test.each([
  [["air (°C)", "a.csv"], "air"],
  [["", "2024 steel.csv"], "steel"],
  [["k"], "k_2"],
  [["t", "sin.csv"], "data"],
  [["constructor"], "constructor"],
])("a table from %j is called %s", (hints, name) => expect(suggestName(spec, hints)).toBe(name));

test("a long table's outline keeps its ends and its spike", () => {
  const { x, y } = outline({ points });
  expect(x.length).toBeLessThan(2003);
  expect([x[0], x.at(-1), x[y.indexOf(7)]]).toEqual([0, 4999, 1234]);
});

test("a fingerprint is short, and tells one changed point", () => {
  expect(fingerprint(spec)).toBe(fingerprint(structuredClone(spec)));
  expect(fingerprint(spec).length).toBeLessThan(1000);
  expect(fingerprint({ points })).not.toBe(fingerprint({ points: points.with(99, [99, 2]) }));
  expect(jsonLength(spec) / JSON.stringify(spec).length).toBeCloseTo(1, 2);
});
