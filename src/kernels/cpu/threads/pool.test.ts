// @tier ci

import { afterEach, expect, test, vi } from "vitest";
import { solve } from "../../../run/solve.ts";
import { awaitWorkers, testWorkers, threadedSpecs } from "../../../testing/workers.ts";
import { readyThreads, runJobs } from "./pool.ts";

const workers = [];
process.on("worker", (worker) => workers.push(worker));

const spec = {
  ...threadedSpecs.linear,
  grid: { elements: 256, steps: 12_000 },
  parareal: { stepsPerWindow: 3000, tolerance: 0, maxIterations: 1 },
};

afterEach(() => vi.unstubAllGlobals());

testWorkers();

test("many runs use the same two workers", async () => {
  await awaitWorkers();
  const before = workers.length;
  for (let run = 0; run < 40; run++) {
    expect((await solve(spec, { backend: "cpu", threads: 2 })).kernel).toContain("2 threads");
  }
  expect(workers).toHaveLength(before);
});

test("a small sweep stays on the calling thread", async () => {
  await awaitWorkers();
  const result = await solve(
    { ...spec, grid: { elements: 8, steps: 12_000 } },
    { backend: "cpu", threads: 2 },
  );
  expect(result.kernel).toBe("two-ended Thomas, 2 windows interleaved in SIMD");
});

/** A pool of its own, whose dead no other test inherits. */
async function freshPool() {
  vi.resetModules();
  const fresh = { ...(await import("../../../run/solve.ts")), ...(await import("./pool.ts")) };
  const before = workers.length;
  const ready = () => expect.poll(() => fresh.readyThreads(2).length, { timeout: 60_000 }).toBe(2);
  await ready();
  const own = () => workers.slice(before);
  return { ...fresh, ready, own, kill: () => Promise.all(own().map((worker) => worker.terminate())) };
}

test("a run outlives its workers, and they are replaced", async () => {
  const pool = await freshPool();
  const long = {
    ...spec,
    grid: { elements: 256, steps: 800_000 },
    parareal: { ...spec.parareal, stepsPerWindow: 200_000 },
  };
  let killed = null;
  const onProgress = ({ phase, fraction }) => {
    if (phase === "fine" && fraction > 0) killed ??= pool.kill();
  };
  const disturbed = await pool.solve(long, { backend: "cpu", threads: 2, onProgress });
  expect(await killed).toHaveLength(2);
  expect(disturbed.final).toEqual((await solve(long, { backend: "cpu", threads: 1 })).final);
  await pool.ready();
  expect(pool.own().map((worker) => worker.threadId > 0)).toEqual([false, false, true, true]);
  expect((await pool.solve(spec, { backend: "cpu", threads: 2 })).kernel).toContain("2 threads");
  await pool.kill();
});

test("workers that keep dying are given up", async () => {
  const pool = await freshPool();
  for (let death = 1; death <= 3; death++) {
    await pool.ready();
    await pool.kill();
  }
  expect((await pool.solve(spec, { backend: "cpu", threads: 2 })).kernel).not.toContain("threads");
  expect(pool.own()).toHaveLength(6);
});

test("a job that throws is left to the caller, and costs no worker", async () => {
  await awaitWorkers();
  expect(await runJobs("runTask", [{}, {}], undefined, 2)).toEqual([null, null]);
  expect(readyThreads(2)).toHaveLength(2);
});

test("a page that may not start workers computes by itself", async () => {
  const refuse = vi.fn(function refuse() {
    throw new Error("refused by the page's policy");
  });
  vi.resetModules();
  const fresh = await import("../../../run/solve.ts");
  vi.stubGlobal("document", {});
  vi.stubGlobal("navigator", { hardwareConcurrency: 2 });
  vi.stubGlobal("Worker", refuse);
  for (let run = 0; run < 2; run++) {
    const result = await fresh.solve(spec, { backend: "cpu" });
    expect(result.final).toEqual((await solve(spec, { backend: "cpu", threads: 1 })).final);
  }
  expect(refuse).toHaveBeenCalledTimes(2);
});
