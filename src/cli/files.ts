import {
  accessSync,
  constants,
  createReadStream,
  mkdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../errors.ts";

/** A result could not be saved. */
export class OutputError extends Error {}

/** The system's own words for a failure, without Node's code, call and path around them. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/**
 * The file, or standard input for "-". Stops soon after `mostBytes`, which is enough to refuse it,
 * unless `limitFor` what has come by then is higher.
 */
export async function readUpTo(
  path: string,
  mostBytes: number,
  limitFor?: (start: Uint8Array) => number,
): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  let limit: number | undefined;
  try {
    for await (const piece of path === "-" ? process.stdin : createReadStream(path)) {
      pieces.push(piece);
      length += piece.length;
      if (length <= mostBytes) continue;
      limit ??= limitFor?.(Buffer.concat(pieces)) ?? mostBytes;
      if (length > limit) break;
    }
  } catch (error) {
    throw new InputError("", `cannot read it: ${reasonOf(error)}.`);
  }
  return Buffer.concat(pieces);
}

/** Call before the work, so that a bad `--out` does not cost its result. */
export function prepareFolder(folder: string, option = "out"): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(option, `cannot use "${folder}" as a folder to write in: ${reasonOf(error)}.`);
  }
}

/**
 * Writes each file whole or not at all, and replaces none until all are on the disk. It is synchronous,
 * so no signal handler can end the process part way. Returns the paths.
 */
export function writeWhole(folder: string, contents: Record<string, string | Uint8Array>): string[] {
  const files = Object.entries(contents).map(([name, text]) => ({
    text,
    path: join(folder, name),
    draft: join(folder, `.${name}.${process.pid}.tmp`),
  }));
  try {
    for (const { draft, text } of files) writeFileSync(draft, text, { flush: true });
    for (const { draft, path } of files) renameSync(draft, path);
  } catch (error) {
    for (const { draft } of files) rmSync(draft, { force: true });
    throw new OutputError(
      `cannot write ${Object.keys(contents).join(", ")} in ${folder}: ${reasonOf(error)}.`,
    );
  }
  return files.map(({ path }) => path);
}
