import { afterEach, expect, test, vi } from "vitest";
import { solve } from "../../solve.ts";
import { awaitWorkers, testWorkers, threadedSpecs } from "../../testing/workers.ts";

const workers = [];
process.on("worker", (worker) => workers.push(worker));

const spec = {
  ...threadedSpecs.linear,
  grid: { elements: 256, steps: 12_000 },
  parareal: { stepsPerWindow: 3000, tolerance: 0, maxIterations: 1 },
};

afterEach(() => vi.unstubAllGlobals());

testWorkers();

test("200 runs use the same two workers", async () => {
  await awaitWorkers();
  for (let run = 0; run < 200; run++) {
    expect((await solve(spec, { backend: "cpu", threads: 2 })).kernel).toContain("2 threads");
  }
  expect(workers).toHaveLength(2);
});

test("a small sweep stays on the calling thread", async () => {
  await awaitWorkers();
  const result = await solve(
    { ...spec, grid: { elements: 8, steps: 12_000 } },
    { backend: "cpu", threads: 2 },
  );
  expect(result.kernel).toBe("two-ended Thomas, 2 windows interleaved in SIMD");
});

test("a run outlives its workers", async () => {
  await awaitWorkers();
  const long = {
    ...spec,
    grid: { elements: 256, steps: 1_600_000 },
    parareal: { ...spec.parareal, stepsPerWindow: 400_000 },
  };
  const onProgress = ({ phase }) => phase === "fine" && workers.map((worker) => worker.terminate());
  const disturbed = await solve(long, { backend: "cpu", threads: 2, onProgress });
  expect(workers.map((worker) => worker.threadId)).toEqual([-1, -1]);
  expect(disturbed.kernel).toContain("2 threads");
  expect(disturbed.final).toEqual((await solve(long, { backend: "cpu", threads: 1 })).final);
});

test("a page that may not start workers computes by itself", async () => {
  const refuse = vi.fn(function refuse() {
    throw new Error("refused by the page's policy");
  });
  vi.resetModules();
  const fresh = await import("../../solve.ts");
  vi.stubGlobal("document", {});
  vi.stubGlobal("navigator", { hardwareConcurrency: 2 });
  vi.stubGlobal("Worker", refuse);
  for (let run = 0; run < 2; run++) {
    const result = await fresh.solve(spec, { backend: "cpu" });
    expect(result.final).toEqual((await solve(spec, { backend: "cpu", threads: 1 })).final);
  }
  expect(refuse).toHaveBeenCalledTimes(2);
});
