import { fstatSync } from "node:fs";
import { type Chunk, type Chunks, writeChunks } from "../studies/chunks.ts";
import { toJson } from "../studies/json.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import { STANDARD_OUTPUT } from "./destination.ts";
import { reasonOf, writeFully } from "./files.ts";

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 80;
const CLEAR_LINE = "\r\x1b[K";

const closed = new AbortController();
const warned = new Set<string>();
let barDrawnAt: number | null = null;
let documentPrinted = false;
let isFile = false;
let outputLost = false;

/** Aborted once nobody reads standard output, as after `| head`. */
export const outputClosed: AbortSignal = closed.signal;

/** Unwatched, a failed write would end the process with a stack trace. */
export function watchStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", closeOutput);
  isFile = fstatSync(STANDARD_OUTPUT).isFile();
}

/** A reader that leaves is no fault to report. */
function closeOutput(error: unknown): void {
  const { code } = error as NodeJS.ErrnoException;
  if (code !== "EPIPE" && code !== "ECONNRESET" && !outputClosed.aborted) {
    printAside(`error: cannot write to standard output: ${reasonOf(error)}.`);
    outputLost = true;
  }
  closed.abort();
}

/** Resolves once the system has taken the data, or refused it. */
export async function writeOutput(data: Chunk["data"]): Promise<void> {
  if (outputClosed.aborted) return;
  try {
    // Node's own stream for a file takes a short write for a whole one.
    if (isFile) return writeFully(STANDARD_OUTPUT, data);
    await new Promise<void>((resolve, reject) => {
      process.stdout.write(data, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    closeOutput(error);
  }
}

/** A line of the command's output. */
export function print(line = ""): void {
  hideProgress();
  writeOutput(`${line}\n`);
}

/** A line for the person, kept out of the output. */
export function printAside(line: string): void {
  hideProgress();
  process.stderr.write(`${line}\n`);
}

/** Prints those of `warnings` that are new. */
export function warn(warnings: string[]): void {
  for (const warning of warnings) {
    if (!warned.has(warning)) printAside(`warning: ${warning}`);
    warned.add(warning);
  }
}

/** The output of `--json`. Only the first document is printed, so that a later failure cannot add one. */
export function printDocument(document: unknown): void {
  if (!documentPrinted) print(toJson(document));
  documentPrinted = true;
}

/** As `printDocument`, for a document of any size, made no faster than it is read. Throws `Cancelled`. */
export async function printChunks(chunks: Chunks, yielder: Yielder): Promise<void> {
  if (documentPrinted) return;
  documentPrinted = true;
  hideProgress();
  const write = async (data: Chunk["data"]): Promise<void> => {
    await yielder.race(writeOutput(data));
    outputClosed.throwIfAborted();
  };
  // On a terminal, the bar would be drawn among the document's lines.
  const report = process.stdout.isTTY ? (): void => {} : showPrinting;
  try {
    await writeChunks(chunks, write, yielder, report);
  } catch (error) {
    // The exit must not wait for a reader that has stalled.
    if (error instanceof Cancelled) closed.abort();
    if (error !== outputClosed.reason) throw error;
  }
}

function showPrinting(fraction: number): void {
  showProgress("writing to standard output", fraction);
}

/** Rows of a name and a text, with the texts aligned. */
export function aligned(rows: [string, string][], indent = ""): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `${indent}${name.padEnd(width)}  ${text}`).join("\n");
}

/** Draws a bar, on a terminal only. The next line printed replaces it. */
export function showProgress(label: string, fraction: number): void {
  const { stderr } = process;
  const now = performance.now();
  if (!stderr.isTTY || process.env.TERM === "dumb") return;
  if (barDrawnAt !== null && now - barDrawnAt < REDRAW_MILLISECONDS) return;
  barDrawnAt = now;
  const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
  const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}%  ${label}`;
  // A line that wraps could not be cleared.
  stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
}

export function hideProgress(): void {
  if (barDrawnAt !== null) process.stderr.write(CLEAR_LINE);
  barDrawnAt = null;
}

/** Waits until both streams have passed on all that was written. Returns false if some of the output is lost. */
export async function flush(): Promise<boolean> {
  hideProgress();
  for (const stream of outputClosed.aborted ? [process.stderr] : [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", () => setImmediate(resolve)));
  }
  // A reader may leave the report's lines unread, but a part of a document is of no use.
  return !outputLost && !(documentPrinted && outputClosed.aborted);
}
