import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { planScalarRun } from "../../run/plan.ts";
import { specOf } from "../../testing/accuracy.ts";
import { Yielder } from "../../yielder.ts";
import { timeFormulas } from "./scalar/program.ts";
import { TimeTable } from "./time-table.ts";

const PROBLEM = { initial: 0, source: "x*1e20*cos(9*t)", right: { type: "neumann", value: "exp(-40*t)" } };

async function tabulate(spec, { firstWindow, width, firstStep, steps }, threads) {
  const plan = planScalarRun(parseSpec(spec));
  const jobs = plan.jobs.slice(firstWindow, firstWindow + width).map((job) => ({
    ...job,
    from: job.from + firstStep,
    to: Math.min(job.from + firstStep + steps, job.to),
  }));
  const table = new TimeTable(timeFormulas(plan), { key: "", jobs }, threads);
  const yielder = new Yielder();
  const values = (await table.take(yielder)).flatMap((part) => Array.from(part));
  return { table, values, waited: yielder.waited };
}

test("a batch's table holds each window's steps to two-float accuracy, and no end that is constant", () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ firstWindow: fc.nat(5), width: fc.integer({ min: 1, max: 8 }), firstStep: fc.nat(15) }),
      fc.integer({ min: 1, max: 20 }),
      async (place, wanted) => {
        const steps = Math.min(wanted, 20 - place.firstStep);
        const problem = { ...PROBLEM, source: "x*cos(9*t)" };
        const spec = specOf(problem, 4, 120, 20, { start: "constant" });
        const { table, values } = await tabulate(spec, { ...place, steps });
        expect(values.length).toBe(2 * 2 * steps * Math.min(place.width, 6 - place.firstWindow));
        table.magnitudes.forEach((magnitude, column) => {
          for (let step = 0; step < steps; step++) {
            const t = (20 * (place.firstWindow + (column >> 1)) + place.firstStep + step + 1) / 120;
            const exact = column % 2 === 0 ? Math.cos(9 * t) : Math.exp(-40 * t);
            const at = 2 * (column * steps + step);
            expect(Math.abs(values[at] + values[at + 1] - exact / magnitude)).toBeLessThan(3e-14);
            expect(Math.abs(values[at])).toBeLessThanOrEqual(1);
          }
        });
      },
    ),
    { seed: 1, numRuns: 30 },
  ));

test("workers build a large table bit for bit as the calling thread does, whose own work is no wait", async () => {
  const spec = specOf(PROBLEM, 4, 2 ** 15 + 77, 1000);
  const batch = { firstWindow: 0, width: 64, firstStep: 0, steps: 1000 };
  const [shared, own] = [await tabulate(spec, batch, 2), await tabulate(spec, batch, 1)];
  expect(shared.values.every((value, at) => value === own.values[at])).toBe(true);
  expect(shared.table.magnitudes).toEqual(own.table.magnitudes);
  expect(shared.waited).toBeGreaterThan(0);
  expect(own.waited).toBe(0);
});
