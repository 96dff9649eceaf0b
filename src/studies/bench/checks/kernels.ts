import { groupJobs } from "../../../kernels/gpu/groups.ts";
import { candidateShapes } from "../../../kernels/gpu/line/candidates.ts";
import { createScalarProgram } from "../../../kernels/gpu/scalar/program.ts";
import { paceOf } from "../findings.ts";
import { throughputTable } from "../tables.ts";
import { fitTrial, heatPlan, type Subject, type Trial, timeTrials } from "../throughput.ts";
import { openTimedKernel } from "../timed-sweeper.ts";
import { allAccurate, type CheckContext, type Findings, target } from "./target.ts";

/** Our kernels convert their states on the device, which takes SwiftShader as long as 40 steps. A sweep must dwarf that. */
const SWEEP_MILLISECONDS = 4000;

/** Each kernel in its shapes, and the two baselines, in `single`. */
export async function checkKernels({
  requireGpu,
  rounds,
  yielder,
  onProgress,
}: CheckContext): Promise<Findings> {
  const gpu = requireGpu();
  const size = { nodes: 1024, windows: 256 };
  const plan = heatPlan(size, 256);
  const automatic = await openTimedKernel(gpu, plan, "single", "auto", yielder);
  automatic.dispose();
  const shapes = candidateShapes(gpu, createScalarProgram(groupJobs(plan)[0], "single"));
  const subjects: Subject[] = [
    { subject: "pcr", precision: "single" },
    { subject: "scalar-thomas", precision: "single" },
    ...shapes.map((shape): Subject => ({ subject: shape.kernel, precision: "single", shape })),
  ];
  const trials: Trial[] = [];
  try {
    for (const subject of subjects) {
      onProgress((0.6 * trials.length) / subjects.length);
      trials.push(await fitTrial(gpu, subject, size, SWEEP_MILLISECONDS, yielder));
    }
    const rows = await timeTrials(trials, rounds);
    const [pcr, scalar, ...ours] = rows.map(paceOf);
    const chosen = paceOf(rows.filter(({ kernel }) => kernel === automatic.engine.kernel)[0]);
    const targets = [
      target(`Textbook PCR / the chosen kernel (${automatic.engine.kernel})`, pcr / chosen, "at least", 5),
      target("Textbook Thomas / the chosen kernel", scalar / chosen, "at least", 1.5),
      target("The chosen kernel / the best", chosen / Math.min(...ours), "at most", 1.15),
      allAccurate(rows),
    ];
    return { tables: [throughputTable(rows)], targets };
  } finally {
    for (const trial of trials) trial.dispose();
  }
}
