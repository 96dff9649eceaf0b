const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 80;
const CLEAR_LINE = "\r\x1b[K";

const closed = new AbortController();
const warned = new Set<string>();
let barDrawnAt: number | null = null;
let documentPrinted = false;

/** Aborted once nobody reads standard output, as after `| head`. */
export const outputClosed: AbortSignal = closed.signal;

/** Unwatched, a failed write would end the process with a stack trace. */
export function watchStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && !outputClosed.aborted) {
      printAside(`error: cannot write to standard output (${error.message})`);
      process.exitCode = 1;
    }
    closed.abort();
  });
}

/** A line of the command's output. */
export function print(line = ""): void {
  hideProgress();
  if (!outputClosed.aborted) process.stdout.write(`${line}\n`);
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

/** A pair of numbers, such as a table's point, takes one line. */
export function toJson(document: unknown): string {
  return JSON.stringify(document, null, 2).replace(/\[\n +([-+.\de]+),\n +([-+.\de]+)\n +\]/g, "[$1, $2]");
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

/** Resolves once both streams have passed on all that was written. */
export async function flush(): Promise<void> {
  hideProgress();
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", () => setImmediate(resolve)));
  }
}
