import type { Command } from "commander";
import { KERNELS, type Result, type SolveOptions } from "../run.ts";
import { solve } from "../solve.ts";
import { toCsv } from "../studies/csv.ts";
import { EXIT } from "./failure.ts";
import { prepareFolder, writeWhole } from "./files.ts";
import { catchInterrupts } from "./interrupt.ts";
import { addMachineOptions, choice, examples, type MachineOptions } from "./options.ts";
import { describeEnd, describeIteration, describeProgress, describeStart } from "./run-report.ts";
import { loadSpec } from "./spec-source.ts";
import { outputClosed, print, printDocument, showProgress, toJson, warn } from "./terminal.ts";

interface RunOptions extends MachineOptions, Pick<SolveOptions, "kernel" | "reference"> {
  preset?: string;
  set?: string[];
  json?: boolean;
  out?: string;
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
    .option("--json", "print the result as JSON, and nothing else")
    .option("--out <folder>", "write result.json, solution.csv and history.csv there")
    .addHelpText(
      "after",
      examples(
        "run --preset paper-a --reference",
        "run --preset paper-a --set parareal.update=I --set parareal.stepsPerWindow=10",
        "run mine.json --backend gpu --out results",
        "run mine.json --json > result.json",
      ),
    )
    .addHelpText("after", "\nCtrl-C ends the run as cancelled, and keeps the iterations so far.")
    .action(run);
}

async function run(path: string | undefined, options: RunOptions): Promise<void> {
  const { preset, set = [], json, out, ...solveOptions } = options;
  const spec = await loadSpec(path, preset, set);
  if (out !== undefined) prepareFolder(out);
  const say = json ? (): void => {} : print;

  const result = await solve(spec, {
    ...solveOptions,
    // With no reader and no files, the work would be for nobody.
    signal: AbortSignal.any([catchInterrupts(), ...(out === undefined ? [outputClosed] : [])]),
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
  warn(result.warnings);
  if (json) printDocument(result);
  if (out !== undefined) say(`Wrote ${writeWhole(out, filesOf(result)).join(", ")}.`);
}

function filesOf(result: Result): Record<string, string> {
  const { x, species, iterations } = result;
  const columns = [x, ...Object.values(species)];
  return {
    "result.json": `${toJson(result)}\n`,
    "solution.csv": toCsv(
      ["x", ...Object.keys(species)],
      iterations.length === 0 ? [] : x.map((_, node) => columns.map((column) => column[node])),
    ),
    "history.csv": toCsv(
      ["k", "increment", "error"],
      iterations.map(({ k, increment, error }) => [k, increment, error]),
    ),
  };
}
