import { expect, test } from "vitest";
import { InputError } from "../../errors.ts";
import { runUntil } from "../../testing/released-figures.ts";
import { figureToCsv, figureToSvg } from "../figure/index.ts";
import { runExperiment } from "./index.ts";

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
