import { grouped } from "../../problem/limits.ts";
import { breakEven } from "../costs/model.ts";
import { bestParareal, countWrongResults, fastestEntry, scaledRace, speedUps } from "./findings.ts";
import type { Entry, Machine, Race, Report, Throughput } from "./report.ts";
import { WHOLE_STEPS } from "./suites.ts";

/** Medians closer than this decide nothing if their runs' ranges overlap. */
const CLEAR_RATIO = 1.5;

const SUBJECT_NAMES: Record<Throughput["subject"], string> = {
  scan: "Workgroup scan",
  subgroup: "Subgroup scan",
  thomas: "vec4f Thomas",
  pcr: "Textbook PCR",
  "scalar-thomas": "Textbook Thomas",
  cpu: "CPU",
};

const RACE_NAMES: Record<Race["problem"], string> = {
  "paper-b": "At the paper’s size",
  "long-run": "On the long run",
  "driven-rod": "On the driven rod",
  "radiating-rod": "On the radiating rod",
  "driven-plate": "On the driven plate",
};

export function raceName({ problem, steps }: Race): string {
  const isCut = problem !== "paper-b" && steps < WHOLE_STEPS;
  return RACE_NAMES[problem] + (isCut ? `, cut to ${grouped(steps)} steps` : "");
}

export function subjectName(subject: Throughput["subject"]): string {
  return SUBJECT_NAMES[subject];
}

/** A measurement, to the digits that it deserves. */
export function rounded(value: number, digits: number = 3): string {
  const kept = Number(value.toPrecision(digits));
  return kept >= 1000 ? grouped(kept) : String(kept);
}

export function machineName({ adapter }: Machine): string {
  if (!adapter) return "CPU only";
  const name = adapter.description || `${adapter.vendor} ${adapter.architecture}`.trim() || "Unnamed adapter";
  return adapter.software ? `${name} (software, not a GPU)` : name;
}

export function describeHost({ runtime, cores }: Machine): string {
  return `${runtime}, ${cores} ${cores === 1 ? "core" : "cores"}`;
}

/** A software adapter is never called a GPU. */
export function backendName({ adapter }: Machine, backend: Entry["backend"]): string {
  if (backend === "cpu") return "CPU";
  return adapter?.software ? "software adapter" : "GPU";
}

export function entryName(machine: Machine, { method, backend }: Pick<Entry, "method" | "backend">): string {
  return `${method === "parareal" ? "Parareal" : "Sequential"}, ${backendName(machine, backend)}`;
}

export function describeRace({ elements, steps, windows, tolerance }: Race): string {
  return `${grouped(elements)} elements, ${grouped(steps)} steps, ${grouped(windows)} windows, tolerance ${tolerance}`;
}

/** The best parareal against the best sequential stepping. It says "at its best" only where there was a choice of windows. */
export function raceVerdict(report: Report, race: Race): string {
  const [parareal, sequential] = [bestParareal(report, race), fastestEntry(race, "sequential")];
  if (!parareal || !sequential) return `${raceName(race)}, too few results were right to name a winner.`;
  const speedUp = ({ time }: Pick<Entry, "time">): string => rounded(sequential.time.median / time.median, 2);
  const hadChoice = race === scaledRace(report) && report.scaling.length > 0;
  const ours = `${hadChoice ? "at its best, " : ""}in ${grouped(parareal.windows)} windows on the ${backendName(report.machine, parareal.backend)}`;
  const theirs = `sequential stepping on the ${backendName(report.machine, sequential.backend)}`;
  const raced = parareal.windows === race.windows ? undefined : fastestEntry(race, "parareal");
  const aside = raced
    ? ` In the race’s ${grouped(race.windows)} windows the speed-up was ${speedUp(raced)}.`
    : "";

  const ratio = sequential.time.median / parareal.time.median;
  let finding = `it is too close to call: ${ours}, parareal has a speed-up of ${speedUp(parareal)} over ${theirs}`;
  if (ratio > CLEAR_RATIO || parareal.time.most < sequential.time.least) {
    finding = `parareal wins: ${ours}, it is ${speedUp(parareal)} times as fast as ${theirs}`;
  } else if (ratio < 1 / CLEAR_RATIO || parareal.time.least > sequential.time.most) {
    finding = `parareal loses: ${ours}, it takes ${rounded(1 / ratio, 2)} times as long as ${theirs}, a speed-up of ${speedUp(parareal)}`;
  }
  return `${raceName(race)}, ${finding}.${aside}`;
}

export function scalingVerdict(report: Report, backend: Entry["backend"]): string | null {
  const points = speedUps(report, backend);
  if (points.length === 0) return null;
  const crossing = (kind: "measured" | "modelled"): number | null =>
    breakEven(points.map((speedUp) => ({ windows: speedUp.point.windows, speedUp: speedUp[kind] })));
  const place = (windows: number): string =>
    windows === points[0].point.windows
      ? `${windows} windows or fewer`
      : `about ${rounded(Math.ceil(windows), 2)} windows`;
  const [measured, modelled] = [crossing("measured"), crossing("modelled")];
  const best = points.reduce((a, b) => (b.measured > a.measured ? b : a));
  const peak = `its best speed-up is ${rounded(best.measured, 2)}, with ${grouped(best.point.windows)} windows`;
  const finding = measured === null ? "never breaks even" : `breaks even at ${place(measured)}`;
  const model = modelled === null ? "has no break-even point" : `breaks even at ${place(modelled)}`;
  return `On the ${backendName(report.machine, backend)}, parareal ${finding}, and ${peak}. The cost model ${model}.`;
}

/** What a reader must know before trusting a report's figures. */
export function caveats(report: Report): string[] {
  const wrong = countWrongResults(report);
  return [
    ...(report.machine.adapter?.software
      ? ["This adapter is software: the shaders ran on the CPU, and their times say nothing about a GPU."]
      : []),
    ...(wrong > 0
      ? [`${wrong} of the timed results missed their accuracy. They are marked, and win nothing.`]
      : []),
  ];
}
