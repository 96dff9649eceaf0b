import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { discretise } from "../../space/discretise.ts";
import { Yielder } from "../../yielder.ts";
import { tunedCpuSweeper } from "./sweeper.ts";

test("each job takes its own step, time and parameter set", async () => {
  const rates = [1, 3];
  const spaces = rates.map((k) => {
    const problem = {
      endTime: 9,
      initial: 1,
      periodic: true,
      reaction: "-k u",
      source: "t",
      parameters: { k },
    };
    return discretise(
      parseSpec({ problem, grid: { elements: 5, steps: 8 }, parareal: { stepsPerWindow: 8 } }),
    );
  });
  const kinds = [
    [0.1, 0],
    [0.1, 0],
    [0.25, 0],
    [0.25, 1],
    [0.1, 1],
    [0.1, 0],
  ];
  const jobs = kinds.map(([timeStep, parameterSet], n) => ({
    from: 4 * n,
    to: 4 * n + 4,
    timeStep,
    origin: n,
    parameterSet,
  }));
  const levels = new Float64Array(5 * jobs.length).fill(1);
  const sweeper = tunedCpuSweeper({ spaces, order: 1, jobs, recordings: [] }, 1);
  await sweeper.sweep({ first: 0, end: jobs.length, levels, arithmetic: "double", yielder: new Yielder() });

  for (const [n, { from, to, timeStep, origin, parameterSet }] of jobs.entries()) {
    let byHand = 1;
    for (let step = from + 1; step <= to; step++)
      byHand = (byHand + timeStep * (origin + step * timeStep)) / (1 + timeStep * rates[parameterSet]);
    expect(levels[5 * n + 2]).toBeCloseTo(byHand, 13);
  }
});
