import type { Command } from "commander";
import { type PresetName, presetNotes, presets } from "../problem/presets.ts";
import { parseSpec, type SpecInput } from "../problem/spec.ts";
import { readChoice } from "../theory/input.ts";
import { examples } from "./options.ts";
import { aligned, print, printDocument } from "./terminal.ts";

const NAMES = Object.keys(presets) as PresetName[];

/** As written, without its defaults: a default end would stand in the way of `--set problem.periodic=true`. */
export function findPreset(name: string): SpecInput {
  return presets[readChoice("preset", name, NAMES)];
}

export function addPresetsCommand(program: Command): void {
  program
    .command("presets")
    .description("list the ready-made problems, or print one as a spec")
    .argument("[name]", "the preset to print, with every default filled in")
    .option("--json", "print the list as JSON")
    .addHelpText("after", examples("presets", "presets fisher-front > mine.json"))
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      if (name !== undefined) printDocument(parseSpec(findPreset(name)));
      else if (json) printDocument({ version: 1, presets: presetNotes });
      else print(aligned(NAMES.map((name) => [name, presetNotes[name].note])));
    });
}
