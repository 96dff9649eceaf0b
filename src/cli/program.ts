import { Command } from "commander";
import { version } from "../../package.json";
import { addBenchCommand } from "./bench.ts";
import { examples } from "./options.ts";
import { addPaperCommand } from "./paper.ts";
import { addPresetsCommand } from "./presets.ts";
import { addRunCommand } from "./run.ts";
import { addServeCommand } from "./serve.ts";
import { writeOutput } from "./terminal.ts";
import { addTheoryCommand } from "./theory.ts";

const EXIT_STATUSES = `
Exit status:
  0  done: converged, or tolerance 0 ran its iterations
  1  not converged, diverged, cancelled, a step failed, or the output was not written
  2  bad input
  3  the backend asked for is not available`;

/** Its commands set `process.exitCode` or throw; nothing in it ends the process. */
export function createProgram(): Command {
  const program = new Command("parareal")
    .description("Solves reaction-diffusion equations in parallel over time, on WebGPU or the CPU.")
    .configureOutput({ writeOut: writeOutput })
    .version(version)
    .exitOverride()
    .showHelpAfterError("(add --help for the usage)")
    .addHelpText(
      "after",
      examples("run --preset paper-a --reference", "run mine.json --out results", "serve", "help run"),
    )
    .addHelpText("after", EXIT_STATUSES);
  addRunCommand(program);
  addPresetsCommand(program);
  addTheoryCommand(program);
  addPaperCommand(program);
  addBenchCommand(program);
  addServeCommand(program);
  return program;
}
