import { type Command, CommanderError } from "commander";
import { BackendError, InputError, StepError } from "../errors.ts";
import { excerpt } from "../formula/spelling.ts";
import { Cancelled } from "../yielder.ts";
import { OutputError } from "./files.ts";
import { SpecError } from "./spec-source.ts";
import { printAside, printDocument } from "./terminal.ts";

export const EXIT = { success: 0, unfinished: 1, badInput: 2, noBackend: 3 } as const;

const NO_GPU_HINT = `
Use --backend cpu. To run the shaders without a GPU, slowly, point Dawn at the SwiftShader that comes with
Chrome or Chromium, for example on Debian:
  LD_LIBRARY_PATH=/usr/lib/chromium VK_ICD_FILENAMES=/usr/lib/chromium/vk_swiftshader_icd.json parareal ...`;

interface Failure {
  exitStatus: number;
  error: {
    type: "input" | "backend" | "step" | "output" | "internal";
    message: string;
    [detail: string]: unknown;
  };
  iterations?: StepError["iterations"];
}

/** Tells the user what went wrong in `command`, and returns the exit status. */
export function reportFailure(thrown: unknown, command: Command, asJson: boolean): number {
  if (thrown instanceof CommanderError && thrown.exitCode === 0) return EXIT.success;
  const { exitStatus, ...document } = classify(thrown, command);
  const { type, message } = document.error;
  // Commander has printed its own.
  if (!(thrown instanceof CommanderError)) printAside(`error: ${message}`);
  if (thrown instanceof SpecError && thrown.change)
    printAside(`That comes from --set ${excerpt(thrown.change)}`);
  if (type === "backend" && /no adapter/.test(message) && !("Deno" in globalThis)) printAside(NO_GPU_HINT);
  if (type === "internal") {
    const trace = process.env.PARAREAL_DEBUG && (thrown as Error)?.stack;
    printAside(trace || "This is a bug in parareal-webgpu. Set PARAREAL_DEBUG=1 for a trace to report.");
  }
  if (asJson) printDocument({ version: 1, status: "error", ...document });
  return exitStatus;
}

function classify(thrown: unknown, command: Command): Failure {
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  if (thrown instanceof CommanderError) {
    const text = thrown.code === "commander.help" ? "name a command" : message.replace(/^error: /, "");
    return { exitStatus: EXIT.badInput, error: { type: "input", message: text, field: "" } };
  }
  if (thrown instanceof InputError) {
    const { field, position } = thrown;
    const flag = flagBehind(thrown, command);
    const text = flag && message.startsWith(field) ? `${flag}: ${thrown.detail}` : message;
    return { exitStatus: EXIT.badInput, error: { type: "input", message: text, field, position } };
  }
  if (thrown instanceof BackendError)
    return { exitStatus: EXIT.noBackend, error: { type: "backend", message } };
  if (thrown instanceof StepError) {
    const { fault, time, window, iterations } = thrown;
    return { exitStatus: EXIT.unfinished, error: { type: "step", message, fault, time, window }, iterations };
  }
  if (thrown instanceof Cancelled)
    return {
      exitStatus: EXIT.unfinished,
      error: { type: "output", message: "cancelled while printing the result." },
    };
  const type = thrown instanceof OutputError ? "output" : "internal";
  return { exitStatus: EXIT.unfinished, error: { type, message } };
}

/** The flag through which the user gave the field at fault, if it was not through a spec. */
function flagBehind(error: InputError, command: Command): string | undefined {
  if (error instanceof SpecError) return undefined;
  const flagOf = (name?: string): string | undefined =>
    command.options.find((option) => option.attributeName() === name)?.long;
  // Only `run` takes a spec. The other commands put their flags' values into fields, such as coarse.numerator.
  const last = error.field.split(".").at(-1) as string;
  const isGiven = command.name() !== "run" && command.getOptionValueSource(last) === "cli";
  return flagOf(isGiven ? last : error.field);
}
