import { grouped } from "../../problem/limits.ts";
import type { Timing } from "../costs/stopwatch.ts";
import {
  bestParareal,
  ceilingOf,
  centreOf,
  fastestEntry,
  fastestKernel,
  nanosecondsPerNodeStep,
  paceOf,
  scaledRace,
  speedUps,
} from "./findings.ts";
import { headlineFigures } from "./headline.ts";
import { type Accuracy, isAccurate, type Race, type Report, type Throughput } from "./report.ts";
import {
  backendName,
  describeHost,
  describeRace,
  entryName,
  machineName,
  raceName,
  rounded,
} from "./words.ts";

/** Plain text, for the page and the terminal alike. */
export interface Table {
  title: string;
  header: string[];
  rows: string[][];
}

const NOTHING = "–";

/** Half the range, as a share of the median. */
export function spreadOf({ median, least, most }: Timing): string {
  return `±${Math.round((50 * (most - least)) / median)}%`;
}

export function errorOf(result: Accuracy): string {
  const error = result.error?.toExponential(0) ?? "failed";
  return isAccurate(result) ? error : `${error} (wrong)`;
}

export function orNothing(ratio: number | null): string {
  return ratio === null ? NOTHING : rounded(ratio, 2);
}

export function raceTable({ machine }: Pick<Report, "machine">, race: Race): Table {
  const sequential = fastestEntry(race, "sequential")?.time.median;
  return {
    title: `${raceName(race)}: ${describeRace(race)}`,
    header: [
      "Method",
      "ms",
      "Spread",
      "Speed-up",
      "Ceiling",
      "Iterations",
      "Fine",
      "Coarse",
      "Transfer",
      "Error",
    ],
    rows: race.entries.map((entry) => [
      entryName(machine, entry),
      rounded(entry.time.median),
      spreadOf(entry.time),
      sequential && isAccurate(entry) ? rounded(sequential / entry.time.median, 2) : NOTHING,
      orNothing(ceilingOf(race, entry)),
      String(entry.iterations ?? NOTHING),
      ...[entry.split.fine, entry.split.coarse, entry.split.transfer].map((part) =>
        part > 0 ? rounded(part) : NOTHING,
      ),
      errorOf(entry),
    ]),
  };
}

export function scalingTable(report: Report): Table {
  const known = [...speedUps(report, "cpu"), ...speedUps(report, "gpu")];
  const race = scaledRace(report);
  return {
    title: `${race ? raceName(race) : "By windows"}: speed-up over the best sequential stepping`,
    header: ["Parareal on", "Windows", "Iterations", "ms", "Spread", "Speed-up", "Model", "Ideal", "Error"],
    rows: report.scaling.map((point) => {
      const speedUp = known.find((candidate) => candidate.point === point);
      return [
        backendName(report.machine, point.backend),
        grouped(point.windows),
        String(point.iterations),
        rounded(point.time.median),
        spreadOf(point.time),
        ...(["measured", "modelled", "ideal"] as const).map((kind) =>
          speedUp ? rounded(speedUp[kind], 2) : NOTHING,
        ),
        errorOf(point),
      ];
    }),
  };
}

export function throughputTable(rows: Throughput[]): Table {
  return {
    title: "Kernels: nanoseconds per node and step, by the host’s clock and the device’s",
    header: ["Kernel", "Precision", "Nodes", "Windows", "Steps", "ns", "Spread", "Device ns", "Error"],
    rows: rows.map((row) => [
      row.subject === "cpu" ? `CPU, ${row.kernel}` : row.kernel,
      row.precision,
      ...[row.nodes, row.windows, row.steps].map(grouped),
      rounded(paceOf(row)),
      spreadOf(row.time),
      row.deviceTime ? rounded(nanosecondsPerNodeStep(row, row.deviceTime.median)) : NOTHING,
      errorOf(row),
    ]),
  };
}

/** A column for each report. Sizes are fitted to a machine, so they stand beside the figures that depend on them. */
export function comparisonTable(reports: Report[]): Table {
  const ours: Throughput["subject"][] = ["scan", "subgroup", "thomas"];
  const pace = (
    report: Report,
    subjects: Throughput["subject"][],
    precision: Throughput["precision"],
  ): string | undefined => {
    const row = fastestKernel(report, subjects, precision);
    return row && rounded(paceOf(row));
  };
  const figure = (index: number) => (report: Report) => headlineFigures(report)[index]?.value;
  const lines: Record<string, (report: Report) => string | undefined> = {
    Host: ({ machine }) => describeHost(machine),
    Score: figure(0),
    "Speed-up": figure(1),
    Ceiling: figure(2),
    Iterations: figure(3),
    "Kernels: nodes × windows": (report) => {
      const centre = centreOf(report);
      return centre && `${grouped(centre.nodes)} × ${grouped(centre.windows)}`;
    },
    "WebGPU single, ns per node and step": (report) => pace(report, ours, "single"),
    "WebGPU double, ns per node and step": (report) => pace(report, ours, "double"),
    "CPU, ns per node and step": (report) => pace(report, ["cpu"], "double"),
  };
  for (const problem of new Set(reports.flatMap(({ races }) => races.map((race) => race.problem)))) {
    const raceIn = ({ races }: Report): Race | undefined => races.find((race) => race.problem === problem);
    const best = (backend: "cpu" | "gpu") => (report: Report) => {
      const race = raceIn(report);
      const [sequential, parareal] = race
        ? [fastestEntry(race, "sequential"), bestParareal(report, race, backend)]
        : [];
      return sequential && parareal && rounded(sequential.time.median / parareal.time.median, 2);
    };
    lines[`${problem}: elements × steps`] = (report) => {
      const race = raceIn(report);
      return race && `${grouped(race.elements)} × ${grouped(race.steps)}`;
    };
    lines[`${problem}: best speed-up, WebGPU`] = best("gpu");
    lines[`${problem}: best speed-up, CPU`] = best("cpu");
  }
  return {
    title: "Side by side",
    header: ["Adapter", ...reports.map(({ machine }) => machineName(machine))],
    rows: Object.entries(lines).map(([name, read]) => [
      name,
      ...reports.map((report) => read(report) ?? NOTHING),
    ]),
  };
}

/** Aligned, so that it reads well in a terminal and pastes into a document. */
export function toMarkdown({ title, header, rows }: Table): string {
  const cells = [header, ...rows].map((row) => row.map((cell) => cell.replace(/[\\|<[*_`]/g, "\\$&")));
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? "-" : ":").padStart(width, "-"));
  const line = (row: string[]): string =>
    `| ${row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join(" | ")} |`;
  return `${title}\n\n${[cells[0], rule, ...cells.slice(1)].map(line).join("\n")}`;
}
