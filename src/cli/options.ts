import { type Command, InvalidArgumentError, Option } from "commander";
import { BACKENDS, type SolveOptions } from "../run/result.ts";
import { PRECISIONS } from "../stepping/engine.ts";
import { readChoice } from "../theory/input.ts";

export type MachineOptions = Pick<SolveOptions, "backend" | "precision" | "threads">;

/** An option that takes one of `choices`, in any letter case. */
export function choice(flags: string, description: string, choices: readonly string[]): Option {
  const option = new Option(flags, description).choices(choices);
  return option.argParser((value) => readChoice(option.attributeName(), value, choices));
}

/** Whoever uses the number checks its range. */
export function toNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

export function toShare(text: string): number {
  const share = toNumber(text);
  if (!(share > 0 && share < 1))
    throw new InvalidArgumentError("Give a number between 0 and 1, such as 1e-4.");
  return share;
}

export function toNumbers(text: string): number[] {
  return text.split(",").map(toNumber);
}

export function addMachineOptions(command: Command, defaultPrecision: string): Command {
  return command
    .addOption(choice("--backend <name>", "where to compute; auto takes WebGPU if it can", BACKENDS))
    .addOption(
      choice("--precision <name>", `the GPU's arithmetic; ${defaultPrecision} unless given`, PRECISIONS),
    )
    .option("--threads <count>", "the most CPU threads; one a core unless given", toNumber);
}

/** For `addHelpText`. Each example is what follows "parareal". */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  parareal ${line}`).join("\n")}`;
}
