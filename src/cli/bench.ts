import { existsSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { BACKENDS, type Backend } from "../run/result.ts";
import { CHECK_NAMES, type CheckName, runCheck, targetTable } from "../studies/bench/checks/index.ts";
import { allRaces, countWrongResults } from "../studies/bench/findings.ts";
import { headlineFigures, missingScore } from "../studies/bench/headline.ts";
import { plateTable, plateVerdict } from "../studies/bench/plate.ts";
import { REPORT_BYTES, type Report, readReport } from "../studies/bench/report.ts";
import { runBenchmark } from "../studies/bench/run.ts";
import { SUITES } from "../studies/bench/suites.ts";
import {
  comparisonTable,
  raceTable,
  scalingTable,
  throughputTable,
  toMarkdown,
} from "../studies/bench/tables.ts";
import { caveats, describeHost, machineName, raceVerdict, scalingVerdict } from "../studies/bench/words.ts";
import { jsonChunks } from "../studies/json.ts";
import { Cancelled } from "../yielder.ts";
import { Claims, makeFolder, within } from "./destination.ts";
import { EXIT } from "./failure.ts";
import { readUpTo } from "./files.ts";
import { catchInterrupts, untilInterrupted } from "./interrupt.ts";
import { choice, examples } from "./options.ts";
import { save } from "./save.ts";
import { aligned, print, printAside, printDocument, showProgress, warn } from "./terminal.ts";

interface BenchFlags {
  quick?: boolean;
  json?: boolean;
  backend?: Backend;
  out?: string;
  check?: CheckName;
}

export function addBenchCommand(program: Command): void {
  program
    .command("bench")
    .description("time this machine, or show saved reports side by side")
    .argument("[report...]", "saved reports to show, in place of measuring")
    .option("--quick", "smaller sizes and fewer runs")
    .option("--json", "print the report as JSON")
    .option("--out <folder>", "also write benchmark.json there")
    .addOption(choice("--backend <name>", "cpu leaves WebGPU out, and gpu fails without it", BACKENDS))
    .addOption(
      choice("--check <name>", "measure one group of the project's speed targets", CHECK_NAMES).conflicts(
        "out",
      ),
    )
    .addHelpText(
      "after",
      examples(
        "bench --quick",
        "bench --json > mine.json",
        "bench mine.json theirs.json",
        "bench --check kernels",
        "bench --check sweeps --backend cpu",
      ),
    )
    .action((paths: string[], flags: BenchFlags) => {
      if (paths.length > 0) return show(paths, flags);
      return flags.check ? check(flags.check, flags) : measure(flags);
    });
}

async function measure({ quick, json, backend, out }: BenchFlags): Promise<void> {
  if (out !== undefined) makeFolder(out, "out");
  const file = out === undefined ? null : new Claims().output(within(out, "benchmark.json"), "out");
  const report = await runBenchmark(SUITES[quick ? "quick" : "full"], {
    backend,
    signal: catchInterrupts(),
    onProgress: ({ label, fraction }) => showProgress(label, fraction),
  });
  if (json || file?.kind === "standard output") {
    warn([...caveats(report), ...report.notes]);
    printDocument(report);
  } else {
    print(describeReport(report));
  }
  if (file?.kind === "file" && report.status === "cancelled" && existsSync(file.target)) {
    printAside(`The benchmark did not finish, so ${file.path} was left as it is.`);
  } else if (file) {
    await save([[file, jsonChunks(report)]], untilInterrupted());
    printAside(`Wrote ${file.path}.`);
  }
  if (report.status !== "complete" || countWrongResults(report) > 0) process.exitCode = EXIT.unfinished;
}

async function show(paths: string[], flags: BenchFlags): Promise<void> {
  const [flag] = Object.keys(flags);
  if (flag) throw new InputError(flag, "is for measuring; leave it out to show saved reports.");
  const reports: Report[] = [];
  for (const path of paths) {
    try {
      reports.push(readReport(await readUpTo(path, REPORT_BYTES)));
    } catch (error) {
      throw error instanceof InputError ? new InputError("", `${path}: ${error.message}`) : error;
    }
  }
  print(reports.length === 1 ? describeReport(reports[0]) : toMarkdown(comparisonTable(reports)));
}

async function check(name: CheckName, { quick, json, backend }: BenchFlags): Promise<void> {
  try {
    const { rounds } = SUITES[quick ? "quick" : "full"].large;
    const outcome = await runCheck(name, {
      rounds,
      backend,
      signal: catchInterrupts(),
      onProgress: (done) => showProgress(name, done),
    });
    const { machine, tables, targets } = outcome;
    const heading = `${machineName(machine)}; ${describeHost(machine)}; medians of ${rounds} runs`;
    if (json) printDocument({ version: 1, check: name, ...outcome });
    else print([heading, ...[...tables, targetTable(targets)].map(toMarkdown)].join("\n\n"));
    if (!targets.every(({ met }) => met)) process.exitCode = EXIT.unfinished;
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    printAside("Cancelled.");
    if (json) printDocument({ version: 1, check: name, status: "cancelled" });
    process.exitCode = EXIT.unfinished;
  }
}

function describeReport(report: Report): string {
  const { machine, effort, status } = report;
  const races = allRaces(report);
  const figures = headlineFigures(report).map(({ name, value, meaning }): [string, string] => [
    name,
    `${value.padEnd(7)} ${meaning}`,
  ]);
  const tables = [
    ...races.map((race) => raceTable(report, race)),
    scalingTable(report),
    plateTable(report),
    throughputTable(report.throughput),
  ];
  const conclusions = [
    ...races.map((race) => raceVerdict(report, race)),
    scalingVerdict(report, "gpu"),
    scalingVerdict(report, "cpu"),
    plateVerdict(report),
    ...caveats(report),
    ...report.notes,
    status === "cancelled" && "The benchmark did not finish.",
  ];
  return [
    `${machineName(machine)}; ${describeHost(machine)}; ${effort} benchmark`,
    figures.length > 0 ? aligned(figures) : missingScore(report),
    ...tables.filter(({ rows }) => rows.length > 0).map(toMarkdown),
    conclusions.filter(Boolean).join("\n"),
  ].join("\n\n");
}
