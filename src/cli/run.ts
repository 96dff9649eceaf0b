import { existsSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.ts";
import type { Spec } from "../problem/spec.ts";
import type { SolveOptions } from "../run/result.ts";
import { solve } from "../run/solve.ts";
import { KERNELS } from "../stepping/engine.ts";
import { probesCsv, snapshotsCsv } from "../studies/result-csv.ts";
import { EXIT } from "./failure.ts";
import { prepareFolder, writeWhole } from "./files.ts";
import { catchInterrupts } from "./interrupt.ts";
import { addMachineOptions, choice, examples, type MachineOptions, toNumber } from "./options.ts";
import { filesOf } from "./run-files.ts";
import {
  describeEnd,
  describeEstimate,
  describeIteration,
  describeProgress,
  describeStart,
} from "./run-report.ts";
import { loadSpec } from "./spec-source.ts";
import { outputClosed, print, printDocument, showProgress, warn } from "./terminal.ts";

interface RunOptions
  extends MachineOptions,
    Pick<SolveOptions, "kernel" | "reference" | "estimate" | "accuracy"> {
  preset?: string;
  set?: string[];
  json?: boolean;
  out?: string;
  snapshots?: string;
  probes?: string;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("solve a spec or a preset")
    .argument("[spec.json]", 'the spec\'s file, or "-" for standard input')
    .option("--preset <name>", "solve this preset instead")
    .option(
      "--set <field=value>",
      "change a field of the spec; may be repeated",
      (change, earlier: string[] = []) => [...earlier, change],
    );
  addMachineOptions(command, "adaptive")
    .addOption(choice("--kernel <name>", "force a GPU kernel", KERNELS))
    .option("--reference", "also step sequentially, and report each iteration's true error")
    .option("--estimate", "also estimate the mesh's and the step's errors, from runs on other grids")
    .option("--accuracy <error>", "estimate, and find the grid for this L2 error", toNumber)
    .option("--json", "print the result as JSON, and nothing else")
    .option("--out <folder>", "write result.json, solution.csv, history.csv and the spec's output there")
    .option("--snapshots <file>", "write the profiles at output.times there, as CSV")
    .option("--probes <file>", "write the values at output.probes there, as CSV")
    .addHelpText(
      "after",
      examples(
        "run --preset paper-a --reference",
        "run --preset paper-a --set parareal.update=I --set parareal.stepsPerWindow=10",
        "run mine.json --backend gpu --out results",
        "run mine.json --accuracy 1e-6",
        "run mine.json --json > result.json",
      ),
    )
    .addHelpText("after", "\nCtrl-C ends the run as cancelled, and keeps the iterations so far.")
    .action(run);
}

async function run(path: string | undefined, options: RunOptions): Promise<void> {
  const { preset, set = [], json, out, snapshots, probes, ...solveOptions } = options;
  const say = json ? (): void => {} : print;
  const spec = await loadSpec(path, preset, set, (name, summary) => say(`Table ${name}: ${summary}`));
  if (out !== undefined) prepareFolder(out);
  if (snapshots !== undefined) prepareTable("snapshots", snapshots, spec);
  if (probes !== undefined) prepareTable("probes", probes, spec);
  const writesFiles = (out ?? snapshots ?? probes) !== undefined;

  const result = await solve(spec, {
    ...solveOptions,
    // With no reader and no files, the work would be for nobody.
    signal: AbortSignal.any([catchInterrupts(), ...(writesFiles ? [] : [outputClosed])]),
    onStart: (event) => {
      warn(event.warnings);
      say(describeStart(spec, event, options.reference === true));
    },
    onProgress: (event) => showProgress(describeProgress(event), event.fraction),
    onIteration: (event) => say(describeIteration(event)),
  });

  const ranItsCourse = result.status === "max-iterations" && spec.parareal.tolerance === 0;
  if (result.status !== "converged" && !ranItsCourse) process.exitCode = EXIT.unfinished;
  say(describeEnd(result));
  if (result.estimate) say(describeEstimate(result.estimate));
  warn(result.warnings);
  if (json) printDocument(result);
  const written = [
    ...(out === undefined ? [] : writeWhole(out, filesOf(result))),
    ...(snapshots && result.snapshots ? writeTable(snapshots, snapshotsCsv(result, result.snapshots)) : []),
    ...(probes && result.probes ? writeTable(probes, probesCsv(result.probes)) : []),
  ];
  if (written.length > 0) say(`Wrote ${written.join(", ")}.`);
}

type TableOption = "snapshots" | "probes";

/** Call before the work, so that a bad option does not cost its result. */
function prepareTable(option: TableOption, path: string, { output }: Spec): void {
  const [key, example] =
    option === "snapshots" ? (["times", "[0.5,1]"] as const) : (["probes", "[0.25]"] as const);
  if (!output?.[key]?.length) {
    throw new InputError(
      option,
      `the spec asks for none. Add output.${key}, as with --set output.${key}=${example}.`,
    );
  }
  if (path === "" || (existsSync(path) && statSync(path).isDirectory())) {
    throw new InputError(option, `"${path}" is a folder. Give a file's name.`);
  }
  prepareFolder(dirname(path), option);
}

function writeTable(path: string, text: string): string[] {
  return writeWhole(dirname(path), { [basename(path)]: text });
}
