import { candidateShapes } from "../../backends/gpu/candidates.ts";
import { createProgram } from "../../backends/gpu/program.ts";
import { openTimedKernel } from "../../backends/gpu/timed-sweeper.ts";
import type { Gpu } from "../../gpu/device.ts";
import { planScalarRun } from "../../plan.ts";
import { grouped } from "../../problem/limits.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec, type Spec } from "../../problem/spec.ts";
import { Yielder } from "../../yielder.ts";
import { solveWhole, withParareal } from "../costs/probes.ts";
import { paceOf } from "./findings.ts";
import { inspectMachine, requestSoundGpu } from "./machine.ts";
import { type Contender, caseB, Track } from "./race.ts";
import { type Accuracy, type Entry, isAccurate, type Machine } from "./report.ts";
import { errorOf, spreadOf, type Table, throughputTable } from "./tables.ts";
import { fitTrial, heatPlan, type Subject, type Trial, timeTrials } from "./throughput.ts";
import { backendName, rounded } from "./words.ts";

/** One of the project's speed targets. Each is a ratio or a count within one run, so any machine can check it. */
export interface Target {
  name: string;
  value: number;
  relation: "at least" | "at most";
  bound: number;
  met: boolean;
}

export interface CheckOutcome {
  machine: Machine;
  /** The measurements behind the targets. */
  tables: Table[];
  targets: Target[];
}

interface Setting {
  gpu: Gpu;
  machine: Machine;
  rounds: number;
  yielder: Yielder;
  onProgress(fraction: number): void;
}

type Findings = Omit<CheckOutcome, "machine">;

const CHECKS = { kernels: checkKernels, adaptive: checkAdaptive, growth: checkGrowth };
export type CheckName = keyof typeof CHECKS;
export const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];

/** Throws a BackendError without an adapter, and `Cancelled` once `signal` aborts. */
export async function runCheck(
  name: CheckName,
  rounds: number,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<CheckOutcome> {
  const gpu = await requestSoundGpu();
  const machine = await inspectMachine(gpu);
  return {
    machine,
    ...(await CHECKS[name]({ gpu, machine, rounds, yielder: new Yielder(signal), onProgress })),
  };
}

export function targetTable(targets: Target[]): Table {
  const figure = (value: number): string =>
    value > 0 && value < 1e-3 ? value.toExponential(1) : rounded(value);
  return {
    title: "Targets",
    header: ["Quantity", "Measured", "Target", "Met"],
    rows: targets.map(({ name, value, relation, bound, met }) => [
      name,
      figure(value),
      `${relation} ${bound}`,
      met ? "yes" : "NO",
    ]),
  };
}

function target(name: string, value: number, relation: Target["relation"], bound: number): Target {
  return { name, value, relation, bound, met: relation === "at least" ? value >= bound : value <= bound };
}

function allAccurate(results: Accuracy[]): Target {
  return target(
    "Timed results that are wrong",
    results.filter((result) => !isAccurate(result)).length,
    "at most",
    0,
  );
}

/** Each kernel in its shapes, and the two baselines, in `single`. */
async function checkKernels({ gpu, rounds, yielder, onProgress }: Setting): Promise<Findings> {
  const size = { nodes: 1024, windows: 256 };
  const plan = heatPlan(size, 256);
  const automatic = await openTimedKernel(gpu, plan, "single", "auto", yielder);
  automatic.dispose();
  const shapes = candidateShapes(gpu, createProgram(plan, "single"));
  const subjects: Subject[] = [
    { subject: "pcr", precision: "single" },
    { subject: "scalar-thomas", precision: "single" },
    ...shapes.map((shape): Subject => ({ subject: shape.kernel, precision: "single", shape })),
  ];
  const trials: Trial[] = [];
  try {
    for (const subject of subjects) {
      onProgress((0.6 * trials.length) / subjects.length);
      trials.push(await fitTrial(gpu, subject, size, 600, yielder));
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

async function checkAdaptive({ rounds, yielder, onProgress }: Setting): Promise<Findings> {
  const tolerance = 1e-11;
  const large = caseB(1024, 2 ** 15, 64, tolerance);
  const problems = Object.entries(presets)
    .map(([name, preset]): [string, Spec] => [name, withParareal(parseSpec(preset), { tolerance })])
    .filter(([name, spec]) => name !== "long-run" && planScalarRun(spec).space.isLinear);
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

async function checkGrowth({ gpu, machine, rounds, yielder, onProgress }: Setting): Promise<Findings> {
  const [elements, steps, windows] = [200, 2 ** 13, 64];
  const specs = [
    caseB(elements, steps, windows),
    caseB(elements, 10 * steps, windows),
    caseB(10 * elements, steps, windows),
  ];
  const contenders = (["gpu", "cpu"] as const).flatMap((backend) =>
    specs.map((spec): Contender => ({ method: "parareal", backend, spec })),
  );
  const entries = (await new Track(yielder).race(contenders, rounds, onProgress)).map(({ entry }) => entry);
  const names = contenders.map(
    ({ backend, spec: { grid } }) =>
      `${backendName(machine, backend)}, ${grouped(grid.elements)} × ${grouped(grid.steps)}`,
  );
  const targets = entries.flatMap(({ backend, time }, index) => {
    const grown = [null, "steps", "elements"][index % 3];
    const ratio = time.median / entries[index - (index % 3)].time.median;
    return grown
      ? [target(`Time with 10 times the ${grown}, ${backendName(machine, backend)}`, ratio, "at most", 12)]
      : [];
  });

  const [short, long] = [
    await deviceBytes(gpu, specs[0], yielder),
    await deviceBytes(gpu, specs[1], yielder),
  ];
  const memory = {
    title: "Bytes on the device after a two-float sweep",
    header: ["Steps", "Table in t", "Everything else"],
    rows: [short, long].map(({ times, others }, index) =>
      [specs[index].grid.steps, times, others].map(grouped),
    ),
  };
  return {
    tables: [runTable(`Case (b) in ${windows} windows: elements × steps`, names, entries), memory],
    targets: [
      ...targets,
      target(
        "Device memory with 10 times the steps, less the table in t",
        long.others / short.others,
        "at most",
        1,
      ),
      allAccurate(entries),
    ],
  };
}

/** In the likeliest shape, since shapes differ in their padding and the tuner's choice may depend on the steps. */
async function deviceBytes(
  gpu: Gpu,
  spec: Spec,
  yielder: Yielder,
): Promise<{ times: number; others: number }> {
  const plan = planScalarRun(spec);
  const [shape] = candidateShapes(gpu, createProgram(plan, "double"));
  const sweeper = await openTimedKernel(gpu, plan, "double", shape, yielder);
  try {
    const end = plan.windows.count;
    const levels = new Float64Array(end * plan.history.length);
    await sweeper.sweep({ first: 0, end, levels, arithmetic: "double", frames: null, yielder });
    return sweeper.bytes();
  } finally {
    sweeper.dispose();
  }
}

function runTable(title: string, names: string[], entries: Entry[]): Table {
  return {
    title,
    header: ["Run", "ms", "Spread", "Iterations", "Fine", "Coarse", "Transfer", "Error"],
    rows: entries.map((entry, index) => [
      names[index],
      rounded(entry.time.median),
      spreadOf(entry.time),
      String(entry.iterations),
      ...Object.values(entry.split).map((part) => rounded(part)),
      errorOf(entry),
    ]),
  };
}
