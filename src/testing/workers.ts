import { expect, test } from "vitest";
import { readyThreads } from "../kernels/cpu/threads/pool.ts";
import { presets } from "../problem/presets.ts";
import { solve } from "../run/solve.ts";

/** Large enough for two threads, with windows that take several tasks and a ragged last one. */
export const threadedSpecs = {
  linear: {
    problem: presets["paper-b"].problem,
    grid: { elements: 301, steps: 40_000 },
    parareal: { stepsPerWindow: 4700, order: 3, tolerance: 0, maxIterations: 2 },
  },
  nonlinear: {
    problem: presets["fisher-front"].problem,
    grid: { elements: 200, steps: 8000 },
    parareal: { stepsPerWindow: 900, tolerance: 0, maxIterations: 2 },
  },
};

/** The fine steps of every window, through the last picture, the probes and the snapshots. */
async function outcome(spec, threads) {
  let values = [];
  const onIteration = ({ picture }) => {
    values = Array.from(picture.values);
  };
  const result = await solve(
    { ...spec, output: { probes: [0.3], times: [0.11, 1.5] } },
    {
      backend: "cpu",
      threads,
      picture: { columns: 9, rows: 70 },
      onIteration,
    },
  );
  return {
    kernel: result.kernel,
    numbers: [result.final, result.iterations, values, result.probes, result.snapshots],
  };
}

export function awaitWorkers() {
  return expect.poll(() => readyThreads(2).length, { timeout: 60_000 }).toBe(2);
}

/** What the CPU backend's workers must do on every platform. */
export function testWorkers() {
  test("runs that share the workers give the bits of one thread", async () => {
    await awaitWorkers();
    const specs = Object.values(threadedSpecs);
    const shared = await Promise.all(specs.map((spec) => outcome(spec, 2)));
    for (const [index, spec] of specs.entries()) {
      const alone = await outcome(spec, 1);
      expect(shared[index].kernel).toContain("2 threads");
      expect(alone.kernel).not.toContain("threads");
      expect(shared[index].numbers).toEqual(alone.numbers);
    }
  });

  test("more runs at once than a worker remembers give the same bits", async () => {
    await awaitWorkers();
    const { linear } = threadedSpecs;
    const specs = [1, 2, 3, 4, 5, 6].map((diffusion) => ({
      problem: { ...linear.problem, diffusion },
      grid: { elements: 301, steps: 14_000 },
      parareal: { stepsPerWindow: 3500, tolerance: 0, maxIterations: 1 },
    }));
    const shared = await Promise.all(specs.map((spec) => solve(spec, { backend: "cpu", threads: 2 })));
    for (const [index, spec] of specs.entries()) {
      expect(shared[index].kernel).toContain("2 threads");
      expect(shared[index].final).toEqual((await solve(spec, { backend: "cpu", threads: 1 })).final);
    }
  });

  test.each([1, 2])(
    "%d threads report progress and stop inside windows of millions of steps",
    async (threads) => {
      await awaitWorkers();
      const stop = new AbortController();
      const fractions = [];
      const onProgress = ({ phase, fraction }) =>
        phase === "fine" && fractions.push(fraction) >= 4 && stop.abort();
      const result = await solve(
        {
          problem: presets["paper-b"].problem,
          grid: { elements: 4096, steps: 2 ** 24 },
          parareal: { stepsPerWindow: 2 ** 22 },
        },
        { backend: "cpu", threads, signal: stop.signal, onProgress },
      );
      expect(result.status).toBe("cancelled");
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions).toHaveLength(4);
      expect(fractions[3]).toBeGreaterThan(0);
      expect(fractions[3]).toBeLessThan(0.01);
    },
  );
}
