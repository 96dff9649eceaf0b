// @tier ci

import { expect, test } from "vitest";
import firstUpdate from "../../testing/reference/runs/paper-a-lobatto2-I-bdf2-j10.json";
import fisher from "../../testing/reference/runs/paper-fisher1-lobatto2-II-bdf2-j40.json";
import { runUntil } from "../../testing/released-figures.ts";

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
