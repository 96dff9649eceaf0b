import { grouped } from "../../problem/limits.ts";
import type { Timing } from "../costs/stopwatch.ts";
import {
  centreOf,
  fastestEntry,
  fastestKernel,
  findRace,
  nanosecondsPerNodeStep,
  paceOf,
  speedUps,
} from "./findings.ts";
import { type Accuracy, isAccurate, type Race, type Report, type Throughput } from "./report.ts";
import {
  backendName,
  describeHost,
  describeRace,
  entryName,
  machineName,
  RACE_NAMES,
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

export function raceTable({ machine }: Report, race: Race): Table {
  const sequential = fastestEntry(race, "sequential")?.time.median;
  return {
    title: `${RACE_NAMES[race.problem]}: ${describeRace(race)}`,
    header: ["Method", "ms", "Spread", "Speed-up", "Iterations", "Fine", "Coarse", "Transfer", "Error"],
    rows: race.entries.map((entry) => [
      entryName(machine, entry),
      rounded(entry.time.median),
      spreadOf(entry.time),
      sequential && isAccurate(entry) ? rounded(sequential / entry.time.median, 2) : NOTHING,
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
  return {
    title: "Speed-up of the long run over the best sequential stepping",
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
  const speedUp = (race: Race | undefined, backend: "cpu" | "gpu"): string | undefined => {
    const [sequential, parareal] = race
      ? [fastestEntry(race, "sequential"), fastestEntry(race, "parareal", backend)]
      : [];
    return sequential && parareal && rounded(sequential.time.median / parareal.time.median, 2);
  };
  const lines: Record<string, (report: Report) => string | undefined> = {
    Host: ({ machine }) => describeHost(machine),
    "Kernels: nodes × windows": (report) => {
      const centre = centreOf(report);
      return centre && `${grouped(centre.nodes)} × ${grouped(centre.windows)}`;
    },
    "WebGPU single, ns per node and step": (report) => pace(report, ours, "single"),
    "WebGPU double, ns per node and step": (report) => pace(report, ours, "double"),
    "CPU, ns per node and step": (report) => pace(report, ["cpu"], "double"),
    "Speed-up at the paper’s size, WebGPU": (report) => speedUp(findRace(report, "paper-b"), "gpu"),
    "Long run: elements × steps": (report) => {
      const race = findRace(report, "long-run");
      return race && `${grouped(race.elements)} × ${grouped(race.steps)}`;
    },
    "Speed-up on the long run, WebGPU": (report) => speedUp(findRace(report, "long-run"), "gpu"),
    "Speed-up on the long run, CPU": (report) => speedUp(findRace(report, "long-run"), "cpu"),
  };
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
