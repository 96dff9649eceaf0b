import { describe, expect, test } from "vitest";
import { StepError } from "../errors.ts";
import { presets } from "../problem/presets.ts";
import { solve } from "../run/solve.ts";
import { EVERYTHING, expectToAgree, gap, largest, specOf } from "./accuracy.ts";
import { expectToMatch, referenceRuns } from "./reference.ts";

const STEP = { endTime: 0.2, initial: "x < 0.5" };

/** u = 2 + cos(2x + 1) exp(-t), under u_t = u_xx + f, with each kind of end. */
function manufactured(type) {
  const value = (x, outward) =>
    ({
      dirichlet: `2 + cos(${2 * x + 1})*exp(-t)`,
      neumann: `${-2 * outward}*sin(${2 * x + 1})*exp(-t)`,
      robin: `${-2 * outward}*sin(${2 * x + 1})*exp(-t) + 3*(2 + cos(${2 * x + 1})*exp(-t))`,
    })[type];
  const end = (x, outward) => ({
    type,
    value: value(x, outward),
    ...(type === "robin" && { coefficient: 3 }),
  });
  return {
    initial: "2 + cos(2*x + 1)",
    exact: "2 + cos(2*x + 1)*exp(-t)",
    source: "3*cos(2*x + 1)*exp(-t)",
    left: end(0, -1),
    right: end(1, 1),
  };
}

/** u = (1 + x) cos(3t) lies in the finite element space, so only the time stepping errs. */
function linearInSpace(type) {
  const end = (x, outward) => ({
    type,
    value: `${{ dirichlet: 1 + x, neumann: outward / 20, robin: outward / 20 + (1 + x) / 4 }[type]}*cos(3*t)`,
    ...(type === "robin" && { coefficient: 1 / 4 }),
  });
  return {
    initial: "1 + x",
    diffusion: 1 / 20,
    exact: "(1 + x)*cos(3*t)",
    source: "-3*(1 + x)*sin(3*t)",
    left: end(0, -1),
    right: end(1, 1),
  };
}

/** What every backend must do at full accuracy. */
export function backendSuite(options, runs = referenceRuns) {
  const run = (spec, more = {}) => solve(spec, { ...options, ...more });

  test.each(runs)("matches the reference run $name", (reference) => expectToMatch(reference, options));

  describe.each(["dirichlet", "neumann", "robin"])("with %s ends", (type) => {
    test.each([1, 2, 3, 4, 5, 6])("BDF%i has its order from u0 alone", async (order) => {
      const error = async (steps) =>
        (await run(specOf(linearInSpace(type), 4, steps, steps / 2, { order }))).exactError;
      expect(Math.log2((await error(48)) / (await error(96)))).toBeGreaterThan(order - 0.25);
    });

    test.each(["fem", "fd"])("the %s mesh error is of second order", async (scheme) => {
      const error = async (elements) =>
        (await run(specOf(manufactured(type), elements, 200, 100, { order: 4 }, scheme))).exactError;
      expect(Math.log2((await error(16)) / (await error(32)))).toBeCloseTo(2, 1);
    });
  });

  test.each(["I", "II", "lagged", "mixed"])(
    "update %s makes the first k windows exact in k iterations",
    async (update) => {
      const spec = specOf(EVERYTHING, 20, 60, 10, { update, coarse: "euler", tolerance: 0 });
      const errorsByWindow = [];
      const onIteration = ({ picture: { errors, firstRows, x } }) =>
        errorsByWindow.push(
          Array.from({ length: 6 }, (_, n) =>
            largest(errors.subarray(firstRows[n] * x.length, firstRows[n + 1] * x.length)),
          ),
        );
      const result = await run(spec, { reference: true, picture: { columns: 7, rows: 20 }, onIteration });
      expect(result.status).toBe("converged");
      expect(errorsByWindow).toHaveLength(7);
      errorsByWindow.forEach((errors, k) => {
        expect(largest(errors.slice(0, k))).toBeLessThan(1e-12);
        if (k < 6) expect(errors[k]).toBeGreaterThan(1e-11);
      });
    },
  );

  test("FCF relaxation makes two windows exact in each iteration", async () => {
    const spec = specOf(EVERYTHING, 20, 70, 10, { relaxation: "FCF", coarse: "euler", tolerance: 0 });
    const exact = [];
    const { iterations } = await run(spec, {
      reference: true,
      onIteration: (event) => exact.push(event.exactWindows),
    });
    expect(exact).toEqual([0, 2, 4, 6, 7]);
    expect(iterations.at(-1).error).toBeLessThan(1e-12);
  });

  test.each([1, 2, 4, 5])("fitted takes rough data to 1e-10 in two sweeps of BDF%i", async (order) => {
    const problem = {
      initial: "x < 0.5",
      diffusion: "0.01 + (x > 0.7)",
      left: { type: "neumann", value: "sin(90*t)" },
    };
    const { status, iterations, scale } = await run(
      specOf(problem, 60, 1300, 128, { order, coarse: "fitted" }),
      {
        reference: true,
      },
    );
    expect([status, iterations.length - 1]).toEqual(["converged", 2]);
    expect(iterations[2].error).toBeLessThan(1e-10 * scale);
  });

  test("the error in the paper's case (a) falls below 1e-12", async () => {
    const spec = specOf({ ...STEP, endTime: 2 }, 1000, 2000, 10, { tolerance: 1e-13 });
    expect((await run(spec, { reference: true })).iterations.at(-1).error).toBeLessThan(1e-12);
  });

  test.each([
    ["2 elements", specOf(STEP, 2, 100, 10)],
    ["37 elements", specOf(STEP, 37, 100, 10)],
    ["1025 elements", specOf(STEP, 1025, 60, 10)],
    ["10,000 elements", specOf(STEP, 10_000, 30, 6)],
    ["one window", specOf(STEP, 37, 100, 100)],
    ["thousands of steps a window", specOf(STEP, 37, 12_000, 4000)],
    ["data scaled by 1e-30", specOf({ ...STEP, initial: "1e-30*(x < 0.5)" }, 37, 100, 10)],
    ["data scaled by 1e30", specOf({ ...STEP, initial: "1e30*(x < 0.5)" }, 37, 100, 10)],
    ["a source of 1e-30 on nothing", specOf({ initial: 0, source: "1e-30*sin(pi*x)*t" }, 37, 100, 10)],
    ["growth by 1e25 in one window", specOf({ initial: "sin(pi*x)", reaction: "68*u" }, 16, 2000, 2000)],
    ["u*(1-u)", specOf({ initial: "sin(pi*x)", reaction: "u*(1-u)" }, 37, 100, 10)],
    ["3*exp(u)", specOf({ initial: 0, reaction: "3*exp(u)" }, 37, 99, 9, { order: 3 })],
    ["sin(x*t)", specOf({ initial: 0, source: "sin(x*t)", endTime: 20 }, 37, 100, 10)],
    ["a moving Gaussian", specOf({ initial: 0, source: "exp(-200*(x - t)^2)" }, 37, 100, 10)],
    ["tau*|r'| = 15", specOf({ initial: "1 + sin(pi*x)/4", reaction: "1500*u*(1-u)" }, 200, 100, 10)],
  ])("agrees with sequential float64 stepping to 1e-11: %s", (_, spec) => expectToAgree(spec, options));

  test("insulated ends conserve mass", async () => {
    const end = { type: "neumann", value: 0 };
    const { final } = await run(specOf({ ...STEP, diffusion: "1 + x", left: end, right: end }, 50, 400, 20));
    const mass = (final.reduce((a, b) => a + b) - (final[0] + final[50]) / 2) / 50;
    expect(Math.abs(mass - 0.5)).toBeLessThan(1e-13);
  });

  test.each(["0", "u*(1-u)"])("a zero solution with the reaction %s converges at once", async (reaction) => {
    const result = await run(specOf({ initial: 0, reaction }, 20, 100, 10), { reference: true });
    expect(result.status).toBe("converged");
    expect(result.iterations.at(-1)).toEqual({ k: 1, increment: 0, error: 0 });
    expect(largest(result.final)).toBe(0);
  });

  test.each(["u^2", "u^3/40"])("blow-up under %s is named, with its time and window", async (reaction) => {
    const failure = await run(specOf({ initial: "50*sin(pi*x)", reaction }, 50, 1000, 10)).catch(
      (error) => error,
    );
    expect(failure).toBeInstanceOf(StepError);
    expect(failure.message).toMatch(/^Blow-up at t = 0\.0\d+, in window \d of 100.*grid\.steps/);
  });

  test("a formula with no value between two edges is named", async () => {
    const spec = specOf({ initial: 0, source: "sqrt(abs(t - 0.35) - 0.015)" }, 20, 100, 10, {
      coarse: "euler",
    });
    await expect(run(spec)).rejects.toMatchObject({ fault: "non-finite", time: 0.34, window: 4 });
  });

  test("a growing iteration ends as diverged, with its history", async () => {
    const result = await run(specOf(STEP, 37, 400, 10, { update: "lagged" }));
    expect(result.status).toBe("diverged");
    expect(result.iterations.at(-1).increment).toBeGreaterThan(10 * result.iterations[1].increment);
    expect(result.iterations.length).toBeLessThan(12);
  });

  test("a cancelled run keeps its finished iterations", async () => {
    const spec = specOf(STEP, 37, 400, 10, { coarse: "euler" });
    const stop = new AbortController();
    const result = await run(spec, { signal: stop.signal, onIteration: ({ k }) => k === 2 && stop.abort() });
    const short = await run({ ...spec, parareal: { ...spec.parareal, maxIterations: 2 } });
    expect([result.status, short.status]).toEqual(["cancelled", "max-iterations"]);
    expect(result.iterations).toEqual(short.iterations);
    expect(gap(result.final, short.final)).toBe(0);
  });

  test("a run can be cancelled within a long window", async () => {
    const stop = new AbortController();
    const spec = {
      ...presets["paper-a"],
      grid: { elements: 1000, steps: 2 ** 24 },
      parareal: { stepsPerWindow: 2 ** 23 },
    };
    const onProgress = ({ phase }) => phase === "fine" && stop.abort();
    const result = await run(spec, { signal: stop.signal, onProgress, kernel: "thomas" });
    expect(result.status).toBe("cancelled");
    expect(result.iterations).toHaveLength(1);
  });
}
