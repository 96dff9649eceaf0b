import { describe, expect, test } from "vitest";
import { expectWithin, LINEAR_IN_X, PROBLEMS, run } from "../../testing/estimates.ts";

test.each([1, 2, 3, 4, 5, 6])("so is the step's for BDF%i, which also shows its order", async (order) => {
  for (const [scheme, steps] of [
    ["fem", 60],
    ["fd", 47],
  ]) {
    const { estimate, exactError, warnings } = await run(
      LINEAR_IN_X,
      { elements: 9, steps, scheme },
      { order },
    );
    expectWithin(1.2, estimate.step, exactError);
    expect(estimate.orders.step).toBeGreaterThan(order - 1);
    expect(estimate.mesh).toBeLessThan(exactError / 10);
    expect(warnings.join()).not.toMatch(/rings|error is/);
  }
});

test("a start that lowers the order is seen, and the grid that is advised reaches the accuracy", async () => {
  const method = { order: 4, start: "constant" };
  const { estimate } = await run(PROBLEMS.heat, { elements: 10, steps: 30 }, method, { accuracy: 2e-4 });
  expect(estimate.orders.step).toBeCloseTo(1, 0);
  const [{ elements, steps, isAllowed }] = estimate.needs;
  const { exactError } = await run(PROBLEMS.heat, { elements, steps }, method, {});
  expect(isAllowed).toBe(true);
  expect(exactError).toBeLessThan(2e-4);
  const { estimate: after } = await run(PROBLEMS.heat, { elements, steps }, method);
  expectWithin(1.5, after.mesh + after.step, 2e-4);
});

describe("BDF6 ringing after a jump", () => {
  const switched = (at) => ({ endTime: 1, initial: "0", diffusion: 10, left: { value: `t > ${at}` } });
  const grid = { elements: 20, steps: 100 };

  test.each([0.705, 0.8])("at t = %d is measured at the end time", async (at) => {
    // The steady state is reached long before.
    const { estimate, exactError } = await run({ ...switched(at), exact: "1 - x" }, grid, { order: 6 });
    expect(exactError).toBeGreaterThan(1e-4);
    expectWithin(2, estimate.step, exactError);
  });

  test("is named even if it is over by then, and the remedy works", async () => {
    const warningsAt = async (order) =>
      (await run(switched(0.105), grid, { order, stepsPerWindow: 10 })).warnings.join();
    expect(await warningsAt(6)).toMatch(/BDF6 rings.* Leave out grid.steps .* set parareal.order to 2/);
    expect(await warningsAt(2)).not.toMatch(/rings/);
  });
});

test("a small species with a large error is named", async () => {
  const species = { big: { initial: "1e6 sin(pi x)" }, trace: { initial: "sin(7pi x)" } };
  const { warnings, estimate } = await run(
    { endTime: 0.002, species },
    { elements: 10, steps: 30, scheme: "fd" },
  );
  expect(warnings.join()).toMatch(/mesh's error is about \d+% of the size of trace/);
  expect(estimate.species.trace.mesh).toBeLessThan(estimate.species.big.mesh);
});

test("a second run that fails loses nothing else", async () => {
  // The t keeps the pole from being averaged away.
  const problem = { ...PROBLEMS.heat, source: "1/(x - 1/16 - 1e-30 t)" };
  const grid = { elements: 8, steps: 30, scheme: "fd" };
  const { estimate, warnings, final } = await run(problem, grid);
  expect(estimate).toMatchObject({ mesh: null, step: expect.any(Number), needs: [] });
  expect(warnings.join()).toMatch("the run with twice the grid.elements fails");
  expect(final).toEqual((await run(problem, grid, {}, {})).final);
});

test("cancelling the estimate keeps the result", async () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === "estimate" && controller.abort();
  const options = { estimate: true, signal: controller.signal, onProgress };
  const result = await run(PROBLEMS.heat, { elements: 1000, steps: 6000 }, {}, options);
  expect(result).toMatchObject({ status: "converged", exactError: expect.any(Number) });
  expect(result).not.toHaveProperty("estimate");
  expect(result.warnings.at(-1)).toMatch("estimate of the errors was cancelled");
});

test("a solution that the grid holds exactly has nothing to plan for", async () => {
  const { estimate } = await run({ endTime: 1, initial: "0" }, { elements: 2, steps: 6 });
  expect(estimate).toMatchObject({ mesh: 0, step: 0, orders: { mesh: 2, step: 2 }, needs: [] });
});
