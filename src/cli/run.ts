import type { Command } from "commander";
import { isOpen } from "../problem/open-spec.ts";
import { memoryWarnings } from "../run/memory.ts";
import type { SolveOptions } from "../run/result.ts";
import { solve } from "../run/solve.ts";
import { KERNELS } from "../stepping/engine.ts";
import { jsonChunks } from "../studies/json.ts";
import { Claims } from "./destination.ts";
import { EXIT } from "./failure.ts";
import { catchInterrupts, untilInterrupted } from "./interrupt.ts";
import { addMachineOptions, choice, examples, type MachineOptions, toNumber, toShare } from "./options.ts";
import { type FileOptions, RunFiles } from "./run-files.ts";
import {
  describeChosenRun,
  describeEnd,
  describeEstimate,
  describeIteration,
  describeProgress,
  describeStart,
} from "./run-report.ts";
import { loadSpec, type SpecOptions } from "./spec-source.ts";
import { outputClosed, print, printAside, printChunks, showProgress, warn } from "./terminal.ts";

interface RunOptions
  extends MachineOptions,
    FileOptions,
    SpecOptions,
    Pick<SolveOptions, "kernel" | "reference" | "estimate" | "accuracy"> {}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("solve a spec or a preset")
    .argument("[spec.json]", 'the spec\'s file, or "-" for standard input')
    .option("--preset <name>", "solve this preset instead")
    .option(
      "--set <field=value>",
      "change a field of the spec, or leave one of its grid out with null; may be repeated",
      (change, earlier: string[] = []) => [...earlier, change],
    )
    .option(
      "--grid-tolerance <share>",
      "drop the spec's grid and method, and choose them for this error",
      toShare,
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
    .option("--save-spec <file>", "write a spec there that repeats the run, with whatever was chosen")
    .addHelpText(
      "after",
      examples(
        "run --preset paper-a --reference",
        "run --preset paper-a --set parareal.update=I --set parareal.stepsPerWindow=10",
        "run mine.json --backend gpu --out results",
        "run --preset fisher-front --grid-tolerance 1e-4 --save-spec chosen.json",
        "run mine.json --accuracy 1e-6",
        "run mine.json --json > result.json",
      ),
    )
    .addHelpText("after", "\nCtrl-C ends the run as cancelled, and keeps the iterations so far.")
    .action(run);
}

async function run(path: string | undefined, options: RunOptions): Promise<void> {
  const { preset, set, gridTolerance, json, out, snapshots, probes, saveSpec, ...solveOptions } = options;
  const claims = new Claims();
  const tables: string[] = [];
  const doubts: string[] = [];
  const spec = await loadSpec(path, { preset, set, gridTolerance }, claims, (name, summary, warnings) => {
    tables.push(`Table ${name}: ${summary}`);
    doubts.push(...warnings);
    warn(warnings);
  });
  const files = new RunFiles(spec, { json, out, snapshots, probes, saveSpec }, claims);
  const isPrinted = files.planned.map(({ destination }) => destination.kind === "standard output");
  const [printsFile, writesFiles] = [isPrinted.includes(true), isPrinted.includes(false)];
  const say = json ? (): void => {} : printsFile ? printAside : print;
  for (const line of tables) say(line);

  // The search for a grid may start and give up several runs, so only its result is reported.
  const isChosen = isOpen(spec);
  const withError = options.reference === true;
  const listeners: SolveOptions = {
    onStart: (event) => {
      warn(event.warnings);
      say(describeStart(spec, event, withError));
    },
    onIteration: (event) => say(describeIteration(event)),
  };
  if (!isChosen) warn(memoryWarnings(spec));
  const result = await solve(spec, {
    ...solveOptions,
    // With no reader and no files, the work would be for nobody.
    signal: AbortSignal.any([catchInterrupts(), ...(writesFiles ? [] : [outputClosed])]),
    onProgress: (event) => showProgress(describeProgress(event), event.fraction),
    ...(!isChosen && listeners),
  });

  result.warnings.unshift(...doubts);
  const ranItsCourse = result.status === "max-iterations" && spec.parareal.tolerance === 0;
  if (result.status !== "converged" && !ranItsCourse) process.exitCode = EXIT.unfinished;
  say(isChosen ? describeChosenRun(result, withError) : describeEnd(result));
  if (result.estimate) say(describeEstimate(result.estimate));
  warn(result.warnings);
  // The files come first, so that they do not wait on a slow reader.
  const yielder = untilInterrupted();
  const printResult = async (): Promise<void> => {
    if (json) await printChunks(jsonChunks(result), untilInterrupted());
  };
  try {
    const written = await files.write(result, yielder);
    if (written.length > 0) say(`Wrote ${written.join(", ")}.`);
  } catch (error) {
    // Standard output may still take the result that the disk would not.
    if (!yielder.signal?.aborted) await printResult();
    throw error;
  }
  await printResult();
}
