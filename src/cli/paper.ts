import type { Command } from "commander";
import { oneChunk } from "../studies/chunks.ts";
import { figureToCsv, figureToSvg } from "../studies/figure/index.ts";
import { EXPERIMENTS, findExperiment, runExperiment } from "../studies/paper/index.ts";
import { type Variation, vary } from "../studies/paper/variation.ts";
import { Claims, makeFolder, within } from "./destination.ts";
import { EXIT } from "./failure.ts";
import { catchInterrupts, untilInterrupted } from "./interrupt.ts";
import { addMachineOptions, examples, type MachineOptions, toNumbers } from "./options.ts";
import { duration } from "./run-report.ts";
import { save } from "./save.ts";
import { aligned, print, printAside, showProgress, warn } from "./terminal.ts";

export function addPaperCommand(program: Command): void {
  const command = program
    .command("paper")
    .description("recompute the paper's figures and table, as CSV and SVG")
    .argument("[id...]", "the experiments; all of them unless given")
    .requiredOption("--out <folder>", "write ID.csv and ID.svg there")
    .option("--orders <list>", "BDF orders in place of the paper's", toNumbers)
    .option("--steps-per-window <list>", "values of J in place of the paper's", toNumbers);
  addMachineOptions(command, "double")
    .addHelpText(
      "after",
      `\nExperiments:\n${aligned(
        EXPERIMENTS.map(({ id, title }) => [id, title]),
        "  ",
      )}`,
    )
    .addHelpText(
      "after",
      examples(
        "paper --out figures",
        "paper table1 limit --out figures",
        "paper nonsmooth --orders 3,6 --steps-per-window 20,100 --out figures",
      ),
    )
    .action(paper);
}

async function paper(
  ids: string[],
  { out, ...options }: MachineOptions & Variation & { out: string },
): Promise<void> {
  const chosen = ids.length > 0 ? new Set(ids.map((id) => findExperiment(id))) : EXPERIMENTS;
  // A setting that the last experiment refuses should not wait for the first to finish.
  for (const experiment of chosen) vary(experiment, options);
  makeFolder(out, "out");
  const claims = new Claims();
  const planned = [...chosen].map(({ id }) => ({
    id,
    csv: claims.output(within(out, `${id}.csv`), "out"),
    svg: claims.output(within(out, `${id}.svg`), "out"),
  }));
  const say = planned.some(({ csv, svg }) => [csv.kind, svg.kind].includes("standard output"))
    ? printAside
    : print;
  const signal = catchInterrupts();

  for (const { id, csv, svg } of planned) {
    const start = performance.now();
    const { figure, complete, warnings } = await runExperiment(id, {
      ...options,
      signal,
      onProgress: ({ done, total }) => showProgress(id, done / total),
    });
    warn(warnings);
    if (!complete) {
      printAside(`Cancelled during ${id}, which was not written.`);
      process.exitCode = EXIT.unfinished;
      return;
    }
    await save(
      [
        [csv, oneChunk(figureToCsv(figure))],
        [svg, oneChunk(figureToSvg(figure))],
      ],
      untilInterrupted(),
    );
    say(`Wrote ${csv.path} and ${svg.path} in ${duration(performance.now() - start)}.`);
  }
}
