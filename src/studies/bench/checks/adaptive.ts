import { planRun } from "../../../run/plan.ts";
import { solveWhole, withParareal } from "../../costs/probes.ts";
import { caseB, smallPresets } from "../problems.ts";
import { type Contender, Track } from "../race.ts";
import { allAccurate, type CheckContext, type Findings, runTable, target } from "./target.ts";

/** Adaptive precision reaches two-float accuracy on linear problems, in half the time. */
export async function checkAdaptive({
  requireGpu,
  rounds,
  yielder,
  onProgress,
}: CheckContext): Promise<Findings> {
  requireGpu();
  const tolerance = 1e-11;
  const large = caseB(1024, 2 ** 15, 64, tolerance);
  const problems = smallPresets()
    .filter(([, spec]) => planRun(spec).space.isLinear)
    .map(([name, spec]) => [name, withParareal(spec, { tolerance })] as const);
  problems.push(["case (b), 2^15 steps", large]);

  const rows: string[][] = [];
  let [worst, mostDoubles] = [0, 0];
  for (const [name, spec] of problems) {
    onProgress((0.4 * rows.length) / problems.length);
    const options = {
      backend: "gpu",
      precision: "adaptive",
      reference: true,
      signal: yielder.signal,
    } as const;
    const { status, iterations, scale, sweeps } = await solveWhole(spec, options);
    const error = (iterations.at(-1)?.error ?? Number.NaN) / scale;
    worst = Math.max(worst, error);
    mostDoubles = Math.max(mostDoubles, sweeps.double);
    rows.push([
      name,
      status,
      ...[sweeps.single, sweeps.double, sweeps.difference].map(String),
      error.toExponential(1),
    ]);
  }

  const precisions = ["double", "adaptive"] as const;
  const contenders = precisions.map(
    (precision): Contender => ({ method: "parareal", backend: "gpu", spec: large, precision }),
  );
  const finishes = await new Track(yielder).race(contenders, rounds, (done) => onProgress(0.4 + 0.6 * done));
  const entries = finishes.map(({ entry }) => entry);
  const header = ["Problem", "Status", "Single", "Two-float", "Difference", "Error"];
  return {
    tables: [
      { title: `Sweeps of adaptive precision on the linear presets, to ${tolerance}`, header, rows },
      runTable("Case (b), 1,024 elements, 2^15 steps, 64 windows", [...precisions], entries),
    ],
    targets: [
      target("Largest error against the reference", worst, "at most", tolerance),
      target("Most two-float sweeps", mostDoubles, "at most", 2),
      target(
        "Time of double / time of adaptive",
        entries[0].time.median / entries[1].time.median,
        "at least",
        2,
      ),
      allAccurate(entries),
    ],
  };
}
