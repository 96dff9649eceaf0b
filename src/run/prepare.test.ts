// @tier ci

import { afterEach, describe, expect, test, vi } from "vitest";
import { coarsePropagator } from "../parareal/coarse.ts";
import { Starter } from "../parareal/starter.ts";
import { parseSpec } from "../problem/spec.ts";
import { gridWarnings, prepareSpace } from "../space/discretise.ts";
import { memoryWarnings } from "./memory.ts";
import { planRun } from "./plan.ts";
import { solve } from "./solve.ts";

const CPU = { backend: "cpu", threads: 1 };
const SQUARE = [
  [0, 1],
  [0, 1],
];
const NAMES = [..."abcdfghk"];
const EIGHT_SPECIES = Object.fromEntries(
  NAMES.map((name, k) => [
    name,
    { initial: `1 + sin(${k}*x)/2`, reaction: `${name}*(1 - ${NAMES.join(" - ")})` },
  ]),
);

const sum = (count, term) => Array.from({ length: count }, (_, k) => term(k + 1)).join(" + ");
const specOf = (problem, grid = {}, parareal = {}) => ({
  problem: { endTime: 1, initial: 0, ...problem },
  grid: { elements: 100, steps: 200, ...grid },
  parareal: { stepsPerWindow: 20, ...parareal },
});

/** Does some work, and counts its parts and operations. */
function tally(work) {
  const counts = { parts: 0, total: 0, longest: 0 };
  for (let part = work.next(); ; part = work.next()) {
    if (part.done) return { ...counts, result: part.value };
    counts.parts++;
    counts.total += part.value;
    counts.longest = Math.max(counts.longest, part.value);
  }
}

afterEach(() => vi.restoreAllMocks());

describe("the check of a grid", () => {
  test.each([
    ["line", {}, "t"],
    ["plane", { domain: SQUARE }, "y"],
  ])("on a %s costs no more for 65 or 130 products than in proportion to 64", (_, body, other) => {
    const [few, ...many] = [64, 65, 130].map((count) => {
      const source = sum(count, (k) => `sin(${9 * k}*x)*cos(${9 * k}*${other})`);
      return tally(gridWarnings(parseSpec(specOf({ ...body, source }, { elements: 32 }))));
    });
    for (const { total, result } of many) {
      expect(total).toBeLessThan(2.1 * few.total);
      expect(result).toEqual([expect.stringContaining('grid.sampling to "average"')]);
    }
  });

  test("of a long formula that is no product ends within its budget, in short parts", () => {
    const source = sum(70, (k) => `sin(${37 * k}*x + ${91 * k}*t)`);
    const { total, longest, result } = tally(gridWarnings(parseSpec(specOf({ source }))));
    expect(result).toEqual([expect.stringMatching(/raise grid.elements to \d+/)]);
    expect(total).toBeLessThan(1e8);
    expect(longest).toBeLessThan(1e6);
  });
});

describe("the parts of a phase grow in number with its size", () => {
  const inWindow = (plan) => [0, plan.history.slice(), plan.history.slice()];
  const guess = (plan) => coarsePropagator(plan).predict(...inWindow(plan));
  test.each([
    [
      "a coarse step of eight species",
      (n) => specOf({ species: EIGHT_SPECIES, endTime: 1e-3 }, { elements: 128 * n }, { order: 1 }),
      guess,
    ],
    ["many coarse steps", (n) => specOf({ reaction: "u^2", initial: "x" }, {}, { coarseSteps: n }), guess],
    [
      "a plane's starting step",
      (n) => specOf({ domain: SQUARE, reaction: "u^2", initial: "x" }, { elements: [32, 32 * n] }),
      (plan) => new Starter(plan).startInParts(0, plan.history.slice()),
    ],
  ])("%s", (_, specFor, phase) => {
    const [small, large] = [1, 8].map((n) => tally(phase(planRun(parseSpec(specFor(n))))).parts);
    expect(large).toBeGreaterThan(2 * small);
  });

  test("the averaging of many steps", () => {
    const parts = (steps) =>
      tally(
        prepareSpace(
          parseSpec(specOf({ source: "t < 0.3" }, { steps, sampling: "average" }, { stepsPerWindow: 1e4 })),
        ),
      ).parts;
    expect(parts(4e5)).toBeGreaterThan(parts(1e5) + 30);
  });
});

describe("an abort that arrives through the event loop", () => {
  /** With a clock on which every pause is due, it aborts at the first turn of the loop. */
  function abortSoon() {
    let now = 0;
    vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    return controller.signal;
  }

  test.each([
    ["averaging", specOf({ source: "sin(1e9*t)" }, { sampling: "average" })],
    ["the check", specOf({ source: sum(70, (k) => `sin(${37 * k}*x + ${91 * k}*t)`) })],
    [
      "tabulating a plane",
      specOf({ domain: SQUARE, species: { a: { source: sum(40, (k) => `sin(${k}*x*y)*cos(${k}*t)`) } } }),
    ],
  ])("cuts %s short, and the result is whole", async (_, spec) => {
    const result = await solve(spec, { ...CPU, signal: abortSoon() });
    expect(result).toMatchObject({ status: "cancelled", iterations: [], warnings: [], windows: 10 });
    expect(result.final).toHaveLength(result.x.length * (result.y?.length ?? 1));
    expect(result.spec).toEqual(parseSpec(spec));
  });
});

describe("a run that needs gigabytes", () => {
  const large = specOf({ species: EIGHT_SPECIES }, { elements: 65_535, steps: 40 });

  test("is known from its spec", () => {
    // Two Lobatto matrices alone, each of three blocks of 16 x 16 a node, take 0.8 GB.
    expect(memoryWarnings(parseSpec(large)).join()).toMatch(/about [1-3](\.\d)? GB of memory/);
    const source = sum(100, (k) => `sin(${k}*x*y)*cos(${k}*t)`);
    expect(
      memoryWarnings(parseSpec(specOf({ domain: SQUARE, source }, { elements: 1024, steps: 40 }))),
    ).toHaveLength(1);
    expect(memoryWarnings(parseSpec(specOf({ species: EIGHT_SPECIES }, { elements: 4096 })))).toEqual([]);
  });

  test("says so in its start event", async () => {
    const onStart = vi.fn();
    const species = Object.fromEntries(NAMES.map((name) => [name, {}]));
    const spec = specOf({ species, periodic: true }, { elements: 16_384, steps: 40 }, { order: 6 });
    await solve(spec, { ...CPU, signal: AbortSignal.abort(), onStart });
    expect(onStart.mock.calls[0][0].warnings.join()).toContain("GB of memory");
  });
});
