#!/usr/bin/env node
import { EXIT, reportFailure } from "./failure.ts";
import { createProgram } from "./program.ts";
import { flush, watchStreams } from "./terminal.ts";

const program = createProgram();
let command = program;
program.hook("preSubcommand", (_, chosen) => {
  command = chosen;
});

function fail(error: unknown): void {
  // Read from the raw arguments, since the failure may be in parsing them.
  process.exitCode = reportFailure(error, command, process.argv.includes("--json"));
}

/** Dawn can keep Node's event loop alive for as long as its GPU object exists, so the exit is explicit. */
async function exit(): Promise<never> {
  if (!(await flush())) process.exitCode ||= EXIT.unfinished;
  process.exit();
}

watchStreams();
process.on("uncaughtException", (error) => {
  fail(error);
  exit();
});
program.parseAsync().catch(fail).then(exit);
