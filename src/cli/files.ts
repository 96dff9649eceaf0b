import { createReadStream, writeSync } from "node:fs";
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

/** A disk that fills takes a part of one write without complaint, and only the next one fails. */
export function writeFully(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at);
}
