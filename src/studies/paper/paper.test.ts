import { expect, test } from "vitest";
import { InputError } from "../../errors.ts";
import firstUpdate from "../../testing/reference/runs/paper-a-lobatto2-I-bdf2-j10.json";
import fisher from "../../testing/reference/runs/paper-fisher1-lobatto2-II-bdf2-j40.json";
import { figureToCsv, figureToSvg } from "../figure/index.ts";
import { runExperiment } from "./index.ts";

const CPU = { backend: "cpu", threads: 1 };

/** Runs until `enough` holds of the progress. */
function runUntil(id, enough, options = {}) {
  const controller = new AbortController();
  const onProgress = (progress) => enough(progress) && controller.abort();
  return runExperiment(id, { ...CPU, ...options, signal: controller.signal, onProgress });
}

test.each([
  ["gamma-a", 12, 12],
  ["gamma", 12, 12],
  ["limit", 4, 8],
  ["nonsmooth", 12, 36],
  ["smooth", 16, 32],
  ["fisher-1", 16, 32],
  ["fisher-4", 16, 32],
  ["lagged", 8, 24],
])("%s opens with %i empty panels and %i parts to do", async (id, panels, parts) => {
  let total = 0;
  const { figure, complete } = await runUntil(id, (progress) => {
    total = progress.total;
    return true;
  });
  expect([complete, total, figure.panels.length]).toEqual([false, parts, panels]);
  expect(figure.panels.flatMap(({ series }) => series)).toEqual([]);
  expect(figureToSvg(figure)).not.toMatch(/NaN|undefined/);
});

test("Table 1 departs from print in two entries, and has no printed value for another J", async () => {
  const lines = figureToCsv((await runExperiment("table1")).figure)
    .trim()
    .split("\r\n");
  expect(lines[0]).toBe("coarse,update,quantity,stepsPerWindow,computed,printed,relativeDifference");
  expect(lines).toHaveLength(1 + 40 + 8);
  const far = lines.map((line) => line.split(",")).filter((cells) => Math.abs(cells[6]) > 0.01);
  expect(far.map((cells) => cells.slice(0, 4).join())).toEqual([
    "lobatto2x2,II,gammaDagger,10",
    "exact,II,gammaDagger,10",
  ]);

  const { figure } = await runExperiment("table1", { stepsPerWindow: [15, 10] });
  expect(figure.rows[0].entries.map(({ printed }) => printed)).toEqual([0.0764, null, 0.0891]);
  expect(figure.caption).toContain("default");
});

test("a curve streams in, matches its reference run, and carries both slopes", async () => {
  const lengths = new Set();
  const curveOf = (figure) => figure.panels[1].series[0];
  const { figure } = await runUntil(
    "nonsmooth",
    ({ figure }) => lengths.add(curveOf(figure)?.y.length).has(11),
    { orders: [2], stepsPerWindow: [10] },
  );
  expect(lengths.size).toBeGreaterThan(11);
  expect(figure.panels[1].keys).toEqual({ coarse: "lobatto2", order: 2, stepsPerWindow: 10 });
  for (const [k, error] of firstUpdate.errors.entries())
    expect(curveOf(figure).y[k] / error).toBeCloseTo(1, 2);
  const [, paper, sharp] = figure.panels[1].series.map(({ y }) => y[1] / y[0]);
  expect(paper).toBeCloseTo(Math.sqrt(0.0625), 3);
  expect(sharp).toBeGreaterThan(0.2);
  expect(sharp).toBeLessThan(0.22429);
  expect(figure.source).toContain("CPU");
});

test("the semilinear runs start every window from the initial state", async () => {
  const { figure } = await runUntil("fisher-1", ({ figure }) => figure.panels[0].series[0]?.y.length > 0);
  expect(figure.panels[0].series[0].y[0] / fisher.errors[0]).toBeCloseTo(1, 4);
});

test.each([
  ["figure-7", {}, /^experiment: .*gamma-a, gamma/],
  ["smooth", { orders: [7] }, /^orders: .*1 to 6/],
  ["smooth", { orders: [6], stepsPerWindow: [5] }, /^stepsPerWindow: .*from 6 to 1000/],
  ["gamma", { stepsPerWindow: [] }, /^stepsPerWindow: .*1 to 6 numbers/],
  ["limit", { stepsPerWindow: [1e9] }, /^stepsPerWindow: /],
])("%s with %o is refused by name", async (id, variation, message) => {
  const outcome = runExperiment(id, variation);
  await expect(outcome).rejects.toThrow(InputError);
  await expect(outcome).rejects.toThrow(message);
});
