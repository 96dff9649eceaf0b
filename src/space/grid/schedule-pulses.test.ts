import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { finish } from "../../work.ts";
import { scheduleWarnings } from "./schedule-pulses.ts";

const warningsOf = (source, schedule) =>
  finish(
    scheduleWarnings(
      parseSpec({ problem: { endTime: 1, initial: 0, source }, grid: { elements: 12, schedule } }),
    ),
  );
const ONE_WINDOW = [{ until: 1, steps: 40 }];

test.each(["abs(t - 0.512) < 5e-4", "exp(-((t - 0.512)/3e-4)^2)"])(
  "a schedule that steps over %s is warned of",
  (source) => {
    expect(warningsOf(source, ONE_WINDOW)).toEqual([
      expect.stringMatching(/near t = 0\.5.*Leave out grid\.schedule/),
    ]);
  },
);

test("one that gives a pulse its own window is not, nor one that follows a wave", () => {
  const around = [0.5115, 0.5125, 1].map((until) => ({ until, steps: 20, restart: true }));
  expect(warningsOf("abs(t - 0.512) < 5e-4", around)).toEqual([]);
  expect(warningsOf("sin(20 t)", ONE_WINDOW)).toEqual([]);
});
