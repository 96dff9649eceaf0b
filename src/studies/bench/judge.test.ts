// @tier ci

import { beforeEach, describe, expect, test, vi } from "vitest";
import { TunedSweeper } from "../../kernels/cpu/tuned-sweeper.ts";
import { solve } from "../../run/solve.ts";
import { TINY_SUITES } from "../../testing/bench.ts";
import { Yielder } from "../../yielder.ts";
import { allRaces } from "./findings.ts";
import { headlineOf } from "./headline.ts";
import { createJudge } from "./judge.ts";
import { cutRod } from "./problems.ts";
import { isAccurate } from "./report.ts";
import { runBenchmark } from "./run.ts";

describe("a kernel that is slightly off", () => {
  beforeEach(() => {
    const sound = TunedSweeper.prototype.sweep;
    const spy = vi.spyOn(TunedSweeper.prototype, "sweep").mockImplementation(async function (sweep) {
      const outcome = await sound.call(this, sweep);
      sweep.levels.set(sweep.levels.map((value) => value * (1 + 1e-7)));
      return outcome;
    });
    return () => spy.mockRestore();
  });

  test("fails every check of accuracy, and earns no score", async () => {
    const report = await runBenchmark(TINY_SUITES, { backend: "cpu" });
    const results = [
      ...report.throughput,
      ...allRaces(report).flatMap(({ entries }) => entries),
      ...report.scaling,
    ];
    expect(results.map(isAccurate)).toEqual(Array(10).fill(false));
    expect(headlineOf(report)).toBeNull();
  });

  test("cannot vouch for itself on a run that is too long for the plain stepper", async () => {
    const spec = cutRod("driven-rod", 1024, 2 ** 14, 64);
    const { final } = await solve(spec, { backend: "cpu", threads: 1 });
    expect((await createJudge(spec, new Yielder()))(Float64Array.from(final))).toBeGreaterThan(1e-8);
  });
});
