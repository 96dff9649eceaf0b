import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../errors.ts";
import stored from "../../testing/released/benchmark.json?raw";
import { headlineFigures } from "./headline.ts";
import { plateTable, plateVerdict } from "./plate.ts";
import { readReport } from "./report.ts";
import { comparisonTable, raceTable, scalingTable, throughputTable, toMarkdown } from "./tables.ts";
import { caveats, raceVerdict, rounded, scalingVerdict } from "./words.ts";

function edited(edit) {
  const report = JSON.parse(stored);
  edit(report);
  return JSON.stringify(report);
}

function everythingSaid(report) {
  const tables = [
    ...report.races.map((race) => raceTable(report, race)),
    scalingTable(report),
    throughputTable(report.throughput),
    comparisonTable([report]),
  ];
  const verdicts = report.races.map((race) => raceVerdict(report, race));
  return [...tables.map(toMarkdown), ...verdicts, scalingVerdict(report, "gpu"), ...caveats(report)].join(
    "\n",
  );
}

describe("the reader", () => {
  test("reads a stored version-1 report unchanged, however it was saved", () => {
    expect(readReport(stored)).toEqual(JSON.parse(stored));
    expect(readReport(new Uint8Array(Buffer.from(`\ufeff${stored}`, "utf16le")))).toEqual(JSON.parse(stored));
  });

  test.each([
    ["null", /not a benchmark report/],
    ['{"version": 1, "problem": {}}', /not a benchmark report/],
    [stored.slice(0, 500), /^line \d+/],
    [" ".repeat(2 ** 20 + 1), /larger than the limit/],
    [edited((report) => Object.assign(report, { version: 3 })), /has version 3.*Update/],
    [edited((report) => Object.assign(report, { colour: "red" })), /^colour: a report has no such field/],
    [edited((report) => delete report.machine.cores), /^machine.cores: the field is missing/],
    [edited((report) => Object.assign(report.scaling[1].time, { least: 0 })), /^scaling.1.time.least/],
    [edited((report) => Object.assign(report.scaling[1].time, { most: 1e-3 })), /outside its range/],
    [edited((report) => report.notes.push("two\nlines")), /^notes.\d: it holds a control character/],
  ])("refuses file %#, and says why", (text, message) => {
    expect(() => readReport(text)).toThrow(InputError);
    expect(() => readReport(text)).toThrow(message);
  });

  test("a report with any one value changed is refused, or can be shown", () => {
    const value = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom([], 0, 1e-9, 1e12, 7));
    const property = fc.property(
      fc.array(fc.nat(), { minLength: 1, maxLength: 6 }),
      value,
      (path, changed) => {
        const text = edited((report) => {
          let [owner, key] = [{ report }, "report"];
          for (const choice of path) {
            const keys = typeof owner[key] === "object" ? Object.keys(owner[key] ?? {}) : [];
            if (keys.length > 0) [owner, key] = [owner[key], keys[choice % keys.length]];
          }
          owner[key] = changed;
        });
        let report = null;
        try {
          report = readReport(text);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
        if (report) expect(everythingSaid(report)).not.toMatch(/NaN|undefined|Infinity/);
      },
    );
    fc.assert(property, { seed: 6, numRuns: 400 });
  });
});

describe("the words", () => {
  const machine = { adapter: { software: false } };
  const entry = (method, backend, median, error = 0) => ({
    method,
    backend,
    time: { median, least: 0.9 * median, most: 1.1 * median },
    error,
    limit: 1e-9,
  });
  const verdict = (...parareal) =>
    raceVerdict(
      { machine, races: [], scaling: [] },
      {
        problem: "paper-b",
        windows: 50,
        entries: [entry("sequential", "gpu", 900), entry("sequential", "cpu", 100), ...parareal],
      },
    );

  test("judge parareal by the best sequential stepping", () => {
    expect(verdict(entry("parareal", "gpu", 400))).toMatch(/loses.* 4 times as long as .* on the CPU/);
    expect(verdict(entry("parareal", "gpu", 4))).toMatch(
      /wins: in 50 windows on the GPU, it is 25 times as fast/,
    );
    expect(verdict(entry("parareal", "gpu", 95))).toMatch(/too close to call/);
  });

  test("say between which meshes parareal stops paying on a plane, against each rival", () => {
    const plate = (elements, onCpu, onGpu, error = 0) => ({
      elements,
      entries: [
        entry("sequential", "cpu", onCpu),
        entry("sequential", "gpu", onGpu),
        entry("parareal", "gpu", 10, error),
      ],
    });
    const planes = [plate(16, 5, 80), plate(32, 20, 30), plate(64, 60, 8), plate(128, 900, 900, 1)];
    const said = plateVerdict({ machine, planes });
    expect(said).toContain(
      "GPU, it stops paying between 32 × 32 and 64 × 64: its best speed-up is 8, on 16 × 16",
    );
    expect(said).toContain("CPU, it still pays on the finest mesh, 64 × 64: its best speed-up is 6,");
    expect(plateVerdict({ machine, planes: planes.slice(0, 1) })).toContain("CPU, it pays on no mesh");
  });

  test("say nothing of a plane that a version-1 report did not race", () => {
    const report = readReport(stored);
    expect([plateVerdict(report), plateTable(report).rows]).toEqual([null, []]);
  });

  test("claim as parareal's best nothing worse than a chart or a table shows", () => {
    const times = fc.array(fc.double({ min: 0.1, max: 1e3, noNaN: true }), { minLength: 10, maxLength: 10 });
    const property = fc.property(times, (medians) => {
      const report = readReport(stored);
      const [, race] = report.races;
      const results = [...report.scaling, ...race.entries.filter(({ method }) => method === "parareal")];
      for (const [index, median] of medians.entries())
        results[index].time = { median, least: median, most: median, runs: 3 };
      const best = rounded(race.entries[0].time.median / Math.min(...medians), 2);
      expect(raceVerdict(report, race)).toMatch(new RegExp(`at its best.*(speed-up of|it is) ${best}[ .]`));
      const { rows } = comparisonTable([report]);
      expect(rows.filter(([name]) => name.startsWith("long-run: best")).map(([, value]) => value)).toContain(
        best,
      );
    });
    fc.assert(property, { seed: 10 });
  });

  test("lead with the score, the speed-up, the ceiling and the iterations of the fastest right run", () => {
    const parareal = (backend, median, error) => ({
      ...entry("parareal", backend, median, error),
      iterations: 3,
      hostTime: { median: 20 },
    });
    const entries = [entry("sequential", "cpu", 3000), parareal("cpu", 10, 1), parareal("gpu", 100)];
    const scored = { elements: 999, steps: 1e6, windows: 128, entries };
    expect(headlineFigures({ machine, scored }).map(({ name, value }) => `${name} ${value}`)).toEqual([
      "Score 10,000",
      "Speed-up 30",
      "Ceiling 150",
      "Iterations 3",
    ]);
    expect(headlineFigures(readReport(stored))).toEqual([]);
  });

  test("let no wrong result win", () => {
    expect(verdict(entry("parareal", "gpu", 4, 1e-3), entry("parareal", "cpu", 200))).toMatch(/loses/);
    expect(verdict(entry("parareal", "gpu", 4, null))).toMatch(/too few results were right/);
    const report = readReport(edited((report) => Object.assign(report.throughput[0], { error: 0.5 })));
    expect(everythingSaid(report)).toMatch(/5e-1 \(wrong\)[\s\S]*1 of the timed results missed/);
  });

  test("never call a software adapter a GPU", () => {
    const said = everythingSaid(readReport(stored));
    expect(said).toContain("(software, not a GPU)");
    expect(said.replace(/(not|nothing about) a GPU/g, "")).not.toMatch(/\bGPU/);
  });

  test("keep a report's text out of a table's structure", () => {
    const table = { title: "T", header: ["a|b", "n"], rows: [["<i>", "1"]] };
    expect(toMarkdown(table)).toBe("T\n\n| a\\|b |   n |\n| ---- | --: |\n| \\<i> |   1 |");
  });
});
