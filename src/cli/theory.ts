import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { RELAXATIONS, UPDATES } from "../problem/schema.ts";
import { COARSE_NAMES, type CoarseName } from "../theory/coarse-factor.ts";
import { USUAL_POLES } from "../theory/fitted-rate.ts";
import { type Coarse, type SchemeInput, type Summary, theory } from "../theory/index.ts";
import { choice, examples, toNumber, toNumbers } from "./options.ts";
import { aligned, print, printDocument } from "./terminal.ts";

interface TheoryOptions extends Omit<SchemeInput, "coarse"> {
  coarse?: CoarseName;
  numerator?: number[];
  denominator?: number[];
  json?: boolean;
}

export function addTheoryCommand(program: Command): void {
  program
    .command("theory")
    .description("predict how fast a scheme converges")
    .addOption(
      choice("--coarse <name>", "the coarse propagator", COARSE_NAMES).conflicts([
        "numerator",
        "denominator",
      ]),
    )
    .option("--numerator <list>", "instead, your own R(s): coefficients from the constant term up", toNumbers)
    .option("--denominator <list>", "its denominator, likewise", toNumbers)
    .addOption(choice("--update <name>", "the update", UPDATES).makeOptionMandatory())
    .requiredOption("--steps-per-window <J>", "the fine steps in a window", toNumber)
    .option("--order <q>", "the BDF order", toNumber, 2)
    .option("--coarse-steps <m>", "the equal coarse steps in a window; 1 unless given", toNumber)
    .addOption(choice("--relaxation <name>", "FCF sweeps twice an iteration; F unless given", RELAXATIONS))
    .option("--poles <count>", `the poles of fitted; ${USUAL_POLES} unless given`, toNumber)
    .option("--json", "print the factors as JSON, and nothing else")
    .addHelpText(
      "after",
      examples(
        "theory --coarse lobatto2 --update II --steps-per-window 10",
        "theory --coarse ocp --update I --steps-per-window 40 --order 4 --json",
        "theory --coarse euler --update II --steps-per-window 10 --coarse-steps 2 --relaxation FCF",
        "theory --coarse fitted --poles 6 --update II --steps-per-window 128",
        "theory --numerator 1 --denominator 1,1,0.5 --update II --steps-per-window 20",
      ),
    )
    .action((options: TheoryOptions) => {
      const summary = theory.summarise({ ...options, coarse: coarseOf(options) });
      if (options.json) printDocument(summary);
      else print(describe(summary));
    });
}

function coarseOf({ coarse, numerator, denominator }: TheoryOptions): Coarse {
  if (coarse) return coarse;
  if (numerator && denominator) return { numerator, denominator };
  if (numerator) throw new InputError("numerator", "give --denominator too.");
  if (denominator) throw new InputError("denominator", "give --numerator too.");
  throw new InputError(
    "coarse",
    `choose one of ${COARSE_NAMES.join(", ")}, or give --numerator and --denominator.`,
  );
}

function describe({ rate, gammaDagger, gammaLin, notes }: Summary): string {
  const figure = (value: number | null, otherwise: string): string =>
    (value?.toPrecision(4) ?? otherwise).padEnd(10);
  const table = aligned([
    ["Sharp rate", `${figure(rate, "unbounded")}  predicted factor on the error, per iteration`],
    ["gamma-dagger", `${figure(gammaDagger, "none")}  the paper's bound, per two iterations`],
    ["gamma_lin", `${figure(gammaLin, "none")}  the factor with exact fine steps, per iteration`],
  ]);
  return [table, ...notes].join("\n\n");
}
