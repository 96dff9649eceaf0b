import { expect, test } from "vitest";
import { raceLabels, raceOf, verdictOf } from "./race.ts";

function run(parareal, reference = 800) {
  const step = (fine, transfer, coarse, exactWindows) => ({
    timings: { setup: 999, reference, fine, transfer, coarse },
    exactWindows,
  });
  return {
    job: { options: { reference: true } },
    spec: { grid: { steps: 80 }, parareal: { stepsPerWindow: 10, order: 2, ...parareal } },
    steps: [step(0, 0, 10, 0), step(150, 10, 30, 1), step(280, 20, 50, 2)],
  };
}

test("the laps are the run's measured times, without its set-up", () => {
  expect(raceOf(run({})).measured).toEqual([
    { fine: 0, coarse: 10, firstWindow: 0 },
    { fine: 160, coarse: 20, firstWindow: 0 },
    { fine: 140, coarse: 20, firstWindow: 1 },
  ]);
  expect(raceLabels(raceOf(run({})), true)).toEqual([
    "In sequence: 800 ms",
    "Parareal here: 350 ms, 2.3× as fast",
    "With 8 processors (est.): 250 ms, 3.2× as fast",
  ]);
});

test("a win counts only in a race too long for warming up to decide it", () => {
  const verdicts = [100, 800, 2000].map((sequential) => verdictOf(raceOf(run({}, sequential))));
  expect(verdicts).toEqual(["parareal loses", "too short to judge", "parareal wins"]);
});

test("FCF pays for two sweeps an iteration, a loss is called one, and an unfinished run is not compared", () => {
  const race = raceOf(run({ relaxation: "FCF" }, 100));
  expect(raceLabels(race, true).slice(1)).toEqual([
    "Parareal here: 350 ms, 3.5× as slow",
    "With 8 processors (est.): 100 ms, level",
  ]);
  expect(raceLabels(raceOf(run({}, 340)), true)[1]).toBe("Parareal here: 350 ms, level");
  expect(raceLabels(race, false)[1]).toBe("Parareal here: 350 ms so far");
  expect(raceLabels(raceOf(run({}, 0)), true)[1]).toContain("too quick to time");
});
