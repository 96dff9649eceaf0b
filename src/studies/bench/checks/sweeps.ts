import { InputError } from "../../../errors.ts";
import { presets } from "../../../problem/presets.ts";
import { parseSpec, type Spec } from "../../../problem/spec.ts";
import { planRun } from "../../../run/plan.ts";
import { opening, solveWhole, withParareal } from "../../costs/probes.ts";
import { cutRod, smallPresets, wholeRod } from "../problems.ts";
import type { Table } from "../tables.ts";
import { backendName } from "../words.ts";
import { type CheckContext, type Findings, type Target, target } from "./target.ts";

const TOLERANCE = 1e-10;
const WINDOWS = 32;
const STEPS_PER_WINDOW = 128;

/** The fitted propagator solves linear diffusion in two sweeps, and costs no nonlinear preset an iteration. */
export async function checkSweeps(context: CheckContext): Promise<Findings> {
  const parts = [await countLinearSweeps(context), await countNonlinearIterations(context)];
  return { tables: parts.flatMap(({ tables }) => tables), targets: parts.flatMap(({ targets }) => targets) };
}

function linearProblems(): [string, Spec][] {
  const fitted = (problem: object, order: number): Spec =>
    parseSpec({
      problem,
      grid: { elements: 256, steps: WINDOWS * STEPS_PER_WINDOW },
      parareal: { stepsPerWindow: STEPS_PER_WINDOW, order, coarse: "fitted", tolerance: TOLERANCE },
    });
  const insulated = { type: "neumann" };
  const comb = { endTime: 0.01, initial: "sin(150*x^2) > 0", left: insulated, right: insulated };
  return [
    ["a step, BDF2", fitted(presets["paper-a"].problem, 2)],
    ["a step, BDF4", fitted(presets["paper-a"].problem, 4)],
    ["a comb between insulated ends, BDF3", fitted(comb, 3)],
    ["case (b), BDF2", fitted(presets["paper-b"].problem, 2)],
    ["two-layer-wall, BDF2", fitted(presets["two-layer-wall"].problem, 2)],
    ["the start of driven-rod, BDF4", opening(wholeRod("driven-rod"), WINDOWS, STEPS_PER_WINDOW)],
  ];
}

async function countLinearSweeps({
  backends,
  machine,
  yielder: { signal },
  onProgress,
}: CheckContext): Promise<Findings> {
  const problems = linearProblems();
  const title = `Fitted, in ${WINDOWS} windows of ${STEPS_PER_WINDOW} steps, to ${TOLERANCE}`;
  const table: Table = {
    title,
    header: ["Problem", "On", "Status", "Sweeps", "Two-float", "Error"],
    rows: [],
  };
  const targets: Target[] = [];
  for (const backend of backends) {
    const place = backendName(machine, backend);
    let [mostSweeps, mostDoubles, worst] = [0, 0, 0];
    for (const [name, spec] of problems) {
      onProgress((0.6 * table.rows.length) / (backends.length * problems.length));
      const { status, sweeps, iterations, scale } = await solveWhole(spec, {
        backend,
        reference: true,
        signal,
      });
      const count = sweeps.single + sweeps.double + sweeps.difference;
      const error = (iterations.at(-1)?.error ?? Number.NaN) / scale;
      [mostSweeps, mostDoubles, worst] = [
        Math.max(mostSweeps, count),
        Math.max(mostDoubles, sweeps.double),
        Math.max(worst, error),
      ];
      table.rows.push([
        name,
        place,
        status,
        String(count),
        backend === "gpu" ? String(sweeps.double) : "–",
        error.toExponential(1),
      ]);
    }
    targets.push(target(`Most sweeps, ${place}`, mostSweeps, "at most", backend === "gpu" ? 3 : 2));
    if (backend === "gpu") targets.push(target(`Most two-float sweeps, ${place}`, mostDoubles, "at most", 1));
    targets.push(target(`Largest error, ${place}`, worst, "at most", TOLERANCE));
  }
  return { tables: [table], targets };
}

/** On the CPU, as the count is the method's own. A preset that refuses `fitted` is listed, and not counted. */
async function countNonlinearIterations({
  yielder: { signal },
  onProgress,
}: CheckContext): Promise<Findings> {
  const problems = smallPresets().filter(([, spec]) => !planRun(spec).space.isLinear);
  problems.push(["the start of radiating-rod", cutRod("radiating-rod", 256, 2 ** 16, WINDOWS)]);
  const count = async (spec: Spec, coarse: "fitted" | "lobatto2"): Promise<number> => {
    const { status, iterations } = await solveWhole(withParareal(spec, { coarse }), {
      backend: "cpu",
      signal,
    });
    return status === "converged" ? iterations.length - 1 : Number.POSITIVE_INFINITY;
  };
  const rows: string[][] = [];
  let slower = 0;
  for (const [name, spec] of problems) {
    onProgress(0.6 + (0.4 * rows.length) / problems.length);
    const usual = await count(spec, "lobatto2");
    const fitted = await count(spec, "fitted").catch((error) => {
      if (error instanceof InputError) return null;
      throw error;
    });
    if (fitted !== null && fitted > usual) slower++;
    rows.push([name, String(usual), String(fitted ?? "refused")]);
  }
  return {
    tables: [
      { title: "Iterations of the nonlinear presets", header: ["Preset", "lobatto2", "fitted"], rows },
    ],
    targets: [target("Nonlinear presets that take more iterations with fitted", slower, "at most", 0)],
  };
}
