import { expect, test, vi } from "vitest";
import { solve } from "../run/solve.ts";
import { BdfStepper } from "../stepping/bdf-stepper.ts";
import { specOf } from "../testing/accuracy.ts";

const failureOf = (spec) =>
  solve(spec, { backend: "cpu" }).then(
    ({ status }) => status,
    (error) => error,
  );
const RATE = "5e13*exp(-17000/T)";

test("a run that succeeds is not stepped again because a coarse step failed", async () => {
  const step = vi.spyOn(BdfStepper.prototype, "step");
  const problem = { periodic: true, endTime: 100, initial: 450, reaction: "5e13*(1000-u)*exp(-17000/u)" };
  const { status, final } = await solve(specOf(problem, 4, 256_000, 256_000), { backend: "cpu" });
  expect([status, final[0]]).toEqual(["converged", expect.closeTo(1000, 6)]);
  expect(step.mock.calls.length).toBeLessThan(1000);
  step.mockRestore();
});

test("each millisecond is booked once, the listener's too", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const onIteration = () => {
    now += 1000;
  };
  const { timings, iterations } = await solve(specOf({ initial: "x", reaction: "u^2" }, 8, 40, 10), {
    backend: "cpu",
    onIteration,
  });
  clock.mockRestore();
  expect(timings).toMatchObject({
    output: 1000 * iterations.length,
    total: 1000 * iterations.length,
    coarse: 0,
    diagnosis: 0,
  });
});

/** T + 400 Y is conserved, so T cannot pass 850. */
test("a bounded ignition is no blow-up, and its species is named", async () => {
  const species = {
    Y: { initial: 1, reaction: `-Y*${RATE}` },
    T: { initial: 450, reaction: `400*Y*${RATE}` },
  };
  const error = await failureOf({
    problem: { periodic: true, endTime: 100, species },
    grid: { elements: 4, steps: 100 },
    parareal: { stepsPerWindow: 10 },
  });
  expect(error.fault).toBe("newton");
  expect(error.message).toMatch(/\|T\| shoots from \S+ to about 8[45]\d and stays bounded/);
});

test("the steps that are advised for a mild ignition get through all of it", async () => {
  const problem = { periodic: true, endTime: 1, initial: 0.01, reaction: "3000 u^2 (1 - u)" };
  const { message } = await failureOf(specOf(problem, 4, 20, 5));
  const steps = Number(/grid\.steps to (\d+)/.exec(message)[1]);
  const { final } = await solve(specOf(problem, 4, steps, steps), { backend: "cpu" });
  expect(final[0]).toBeCloseTo(1, 8);
});

test.each([
  ["v^2", 1, "blow-up", /^Blow-up .* \|v\| has reached/],
  ["exp(v - 300)", 300, "blow-up", /^Blow-up .* \|v\| has reached/],
  ["1/(2 - v)", 1, "newton", /\|v\| runs into a pole of a formula at 2\./],
])("the growth %s beside a larger species is told apart", async (reaction, initial, fault, message) => {
  const species = { w: { initial: 1e6 }, v: { initial, reaction } };
  const error = await failureOf({
    problem: { periodic: true, endTime: 2, species },
    grid: { elements: 4, steps: 100 },
    parareal: { stepsPerWindow: 10 },
  });
  expect(error).toMatchObject({ fault, message: expect.stringMatching(message) });
});
