// @tier ci

import { describe, expect, test } from "vitest";
import { solve } from "./solve.ts";

const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
const run = (spec) => solve(spec, { backend: "cpu", threads: 1 });
const changed = (spec, part, changes) => ({ ...spec, [part]: { ...spec[part], ...changes } });
const numberAfter = (text, words) => Number(new RegExp(`${words} ([\\d.]*\\d)`).exec(text)[1]);

async function expectToConverge(spec) {
  const result = await run(spec);
  expect(result.status).toBe("converged");
  return result;
}

describe("a run that does not converge", () => {
  const front = {
    problem: { domain: [0, 200], endTime: 80, initial: "x < 10", reaction: "u*(1 - u)", ...INSULATED },
    grid: { elements: 200, steps: 1600 },
    parareal: { stepsPerWindow: 20 },
  };
  const wave = {
    problem: {
      endTime: 10,
      periodic: true,
      initial: "exp(-100*(x - 0.5)^2)",
      diffusion: 0.004,
      advection: 1,
    },
    grid: { elements: 128, steps: 3200 },
    parareal: { stepsPerWindow: 40, maxIterations: 20 },
  };

  test.each([
    ["a long front", front],
    ["a long front with ocp", changed(front, "parareal", { coarse: "ocp" })],
    ["a wave on a ring", wave],
  ])("converges with each of its remedies: %s", async (_, spec) => {
    const { status, warnings } = await run(spec);
    expect(status).not.toBe("converged");
    const advice = warnings.at(-1);
    const coarse = /use coarse "(\w+)"/.exec(advice)?.[1] ?? spec.parareal.coarse;
    const coarseSteps = numberAfter(advice, "coarseSteps to");
    const followed = await expectToConverge(changed(spec, "parareal", { coarse, coarseSteps }));
    expect(followed.gainedNothing).toBe(false);
    const stepsPerWindow = numberAfter(advice, "stepsPerWindow to");
    await expectToConverge(changed(spec, "parareal", { coarse, stepsPerWindow }));
  });

  test.each([
    [{ update: "lagged", stepsPerWindow: 10 }, /With update "II"/],
    [{ update: "lagged", order: 4, stepsPerWindow: 20 }, /With update "II"/],
    [{ order: 6, stepsPerWindow: 10, maxIterations: 12 }, /With stepsPerWindow/],
  ])("is given a setting that is stable: %j", async (parareal, remedy) => {
    const spec = {
      problem: { endTime: 1, initial: "x < 0.5" },
      grid: { elements: 50, steps: 1000 },
      parareal,
    };
    const { status, warnings } = await run(spec);
    expect(status).not.toBe("converged");
    expect(warnings.at(-1)).toMatch(remedy);
    const [, key, value] = /With (\w+) (\S+)/.exec(warnings.at(-1));
    const change = { [key]: JSON.parse(value), maxIterations: 50 };
    expect((await expectToConverge(changed(spec, "parareal", change))).warnings).toEqual([]);
  });
});

describe("a step that Newton's method fails", () => {
  const specOf = (problem, steps) => ({
    problem: { endTime: 1, ...INSULATED, ...problem },
    grid: { elements: 12, steps },
    parareal: { stepsPerWindow: steps / 4 },
  });
  const messageOf = (spec) =>
    run(spec).then(
      () => expect.unreachable(),
      (error) => error.message,
    );

  test("passes with the number of steps that is named", async () => {
    const spec = specOf({ initial: "0.1 + 0.01*x", reaction: "40*sin(5*u)" }, 20);
    const steps = numberAfter(await messageOf(spec), "raise grid.steps to");
    const { final } = await expectToConverge(changed(spec, "grid", { steps }));
    expect(final[0]).toBeCloseTo(Math.PI / 5, 8);
  });

  test("passes once a jump is smoothed", async () => {
    const spec = specOf({ initial: "x - 0.3", reaction: "-5*sign(u)" }, 200);
    const [, smooth, rough] = /as in (\S+) for (\S+);/.exec(await messageOf(spec));
    await expectToConverge(
      changed(spec, "problem", { reaction: spec.problem.reaction.replace(rough, smooth) }),
    );
  });

  test.each([
    ["a pole", "-1/u", (t) => Math.sqrt(1 - 2 * t)],
    ["a blow-up", "2*u^2", (t) => 1 / (1 - 2 * t)],
  ])("is not met by a run that ends before %s", async (_, reaction, exact) => {
    const spec = specOf({ initial: 1, reaction }, 200);
    const message = await messageOf(spec);
    expect(message).toMatch(/end the run before that time/i);
    const endTime = 0.9 * numberAfter(message, "at t =");
    const { final } = await expectToConverge(changed(spec, "problem", { endTime }));
    expect(final[0] / exact(endTime)).toBeCloseTo(1, 1);
  });

  test("is spared to the coarse propagator by more coarse steps", async () => {
    const spec = specOf({ initial: "1 + 0.01*x", reaction: "0.7*u^2" }, 400);
    const rough = changed(spec, "parareal", { coarse: "euler" });
    expect((await run(rough)).warnings.join()).toMatch(/Raise parareal.coarseSteps/);
    const { warnings } = await expectToConverge(changed(rough, "parareal", { coarseSteps: 8 }));
    expect(warnings.join()).not.toMatch(/Newton/);
  });
});
