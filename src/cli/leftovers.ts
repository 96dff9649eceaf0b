/** Files of an earlier run that a new run in the same folder does not replace. */
import { createReadStream, lstatSync, statSync } from "node:fs";
import { within } from "./destination.ts";

export interface Leftover {
  path: string;
  /** Whether the earlier run wrote it and nobody has changed it since, so that it may be removed. */
  isOurs: boolean;
}

const RESULT_OPENING = /^\{\n {2}"version": 1,\n {2}"status": /;
const NPY_OPENING = /^\x93NUMPY/;
const OPENING_BYTES = 256;

/** The files that only some runs write: the fields of result.json that each goes with, and how it opens. */
const OPTIONAL_FILES = [
  { name: "solution.npy", fields: ["y"], opening: NPY_OPENING },
  { name: "snapshots.npy", fields: ["y", "snapshots"], opening: NPY_OPENING },
  { name: "snapshots.csv", fields: ["snapshots"], opening: /^t,x,/ },
  { name: "probes.csv", fields: ["probes"], opening: /^t,[^,]+\(x=/ },
];

/** Call before the folder's result.json is replaced, since that is the record of what the earlier run wrote. */
export async function findLeftovers(
  folder: string,
  isFree: (path: string) => boolean,
  signal?: AbortSignal,
): Promise<Leftover[]> {
  const found = OPTIONAL_FILES.flatMap((file) => {
    const path = within(folder, file.name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats && !stats.isDirectory() && isFree(path) ? [{ ...file, path, stats }] : [];
  });
  if (found.length === 0) return [];
  const earlier = await readRecord(within(folder, "result.json"), signal).catch(() => null);
  return Promise.all(
    found.map(async ({ path, stats, fields, opening }) => ({
      path,
      isOurs:
        earlier !== null &&
        fields.every((field) => earlier.fields.has(field)) &&
        stats.isFile() &&
        stats.mtimeMs <= earlier.placedAt &&
        opening.test(await openingOf(path).catch(() => "")),
    })),
  );
}

/** A result's top-level fields, and when it was moved into place. It may be too long to parse. */
async function readRecord(
  path: string,
  signal?: AbortSignal,
): Promise<{ fields: Set<string>; placedAt: number } | null> {
  const stats = statSync(path);
  if (!stats.isFile() || !RESULT_OPENING.test(await openingOf(path))) return null;
  const fields = new Set<string>();
  let text = "";
  for await (const piece of createReadStream(path, { encoding: "latin1", highWaterMark: 2 ** 18, signal })) {
    // A key may lie across two pieces.
    text = text.slice(-OPENING_BYTES) + piece;
    for (const [, field] of text.matchAll(/\n {2}"(\w+)":/g)) fields.add(field);
  }
  // A run renames its files after the last is written, and renaming sets the time of change.
  return { fields, placedAt: Math.max(stats.mtimeMs, stats.ctimeMs) };
}

async function openingOf(path: string): Promise<string> {
  return (await createReadStream(path, { encoding: "latin1", end: OPENING_BYTES }).toArray()).join("");
}
