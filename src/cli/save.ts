/** Writes a command's files as their contents are made. */
import { randomUUID } from "node:crypto";
import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { type Chunk, type Chunks, writeChunks } from "../studies/chunks.ts";
import { Cancelled, type Yielder } from "../yielder.ts";
import type { Destination } from "./destination.ts";
import { OutputError, reasonOf, writeFully } from "./files.ts";
import { printChunks, showProgress } from "./terminal.ts";

/** A flush cannot be interrupted, so none is left much to do. */
const BYTES_PER_FLUSH = 2 ** 25;
const RETRY_MILLISECONDS = 1;
/** Opened to block, a pipe that nobody reads would keep Ctrl-C from ending the process. */
const WITHOUT_BLOCKING = constants.O_WRONLY | constants.O_NONBLOCK;

export type OutputFile = [destination: Destination, contents: Chunks];

/**
 * Writes each file beside its place, and moves none there until all are on the disk. Then it calls
 * `onReplaced`, and writes to pipes and devices, which cannot take anything back. Throws an OutputError.
 */
export async function save(outputs: OutputFile[], yielder: Yielder, onReplaced?: () => void): Promise<void> {
  // Two options may name one place. Two hard links are two places, since replacing a file parts them.
  const placeOf = (output: OutputFile): unknown =>
    output[0].kind === "file" ? output[0].target : (output[0].identity ?? output);
  const distinct = [...new Map(outputs.map((output) => [placeOf(output), output])).values()];
  const drafts = distinct
    .filter(([{ kind }]) => kind === "file")
    .map(([file, chunks]) => ({
      file,
      chunks,
      draft: join(dirname(file.target), `.parareal-${randomUUID()}.tmp`),
    }));
  const discard = (): void => {
    for (const { draft } of drafts) rmSync(draft, { force: true });
  };
  // A second Ctrl-C ends the process without unwinding.
  process.on("exit", discard);
  let current: Destination | undefined;
  let outcome = " No file was replaced.";
  try {
    for (const { file, chunks, draft } of drafts) {
      current = file;
      await writeDraft(draft, file, chunks, yielder);
    }
    await yielder.pause();
    outcome = "";
    for (const { file, draft } of drafts) {
      current = file;
      renameSync(draft, file.target);
    }
    onReplaced?.();
    for (const [stream, chunks] of distinct.filter(([{ kind }]) => kind !== "file")) {
      current = stream;
      if (stream.kind === "standard output") await printChunks(chunks, yielder);
      else await writeStream(stream, chunks, yielder);
    }
  } catch (error) {
    if (error instanceof Cancelled)
      throw new OutputError(`cancelled while writing ${current?.path}.${outcome}`);
    if (!(error as NodeJS.ErrnoException).code) throw error;
    throw new OutputError(`cannot write ${current?.path}: ${reasonOf(error)}.${outcome}`);
  } finally {
    process.off("exit", discard);
    discard();
  }
}

async function writeDraft(draft: string, file: Destination, chunks: Chunks, yielder: Yielder): Promise<void> {
  const earlier = statSync(file.target, { throwIfNoEntry: false });
  // The draft of a private file is private from the start.
  const descriptor = openSync(draft, "wx", earlier ? 0o600 : 0o666);
  let flushing: Promise<void> | undefined;
  let unflushed = 0;
  const write = async (data: Chunk["data"]): Promise<void> => {
    writeFully(descriptor, data);
    unflushed += data.length;
    if (unflushed < BYTES_PER_FLUSH) return;
    await flushing;
    unflushed = 0;
    flushing = promisify(fsync)(descriptor);
    // The next wait for it hears of a failure.
    flushing.catch(() => {});
  };
  try {
    if (earlier) {
      ifPermitted(() => fchownSync(descriptor, -1, earlier.gid));
      ifPermitted(() => fchownSync(descriptor, earlier.uid, -1));
      ifPermitted(() => fchmodSync(descriptor, earlier.mode & 0o777));
    }
    await writeChunks(chunks, write, yielder, progressOf(file));
    await Promise.all([flushing, promisify(fsync)(descriptor)]);
  } finally {
    closeSync(descriptor);
  }
}

async function writeStream(stream: Destination, chunks: Chunks, yielder: Yielder): Promise<void> {
  const { kind, target } = stream;
  const retrying = async (passingFault: string | null, attempt: () => number): Promise<number> => {
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== passingFault) throw error;
      }
      if (passingFault === "ENXIO") showProgress(`waiting for a reader of ${stream.path}`, 0);
      await sleep(RETRY_MILLISECONDS);
      await yielder.pause();
    }
  };
  const descriptor =
    kind === "descriptor"
      ? Number(basename(target))
      : await retrying(kind === "pipe" ? "ENXIO" : null, () => openSync(target, WITHOUT_BLOCKING));
  const write = async (data: Chunk["data"]): Promise<void> => {
    const bytes = Buffer.from(data);
    for (let at = 0; at < bytes.length; )
      at += await retrying("EAGAIN", () => writeSync(descriptor, bytes, at));
  };
  try {
    await writeChunks(chunks, write, yielder, progressOf(stream));
  } finally {
    if (kind !== "descriptor") closeSync(descriptor);
  }
}

function progressOf({ path }: Destination): (fraction: number) => void {
  return (fraction) => showProgress(`writing ${path}`, fraction);
}

/** Only root may give a file away, and some file systems keep no modes. */
function ifPermitted(change: () => void): void {
  try {
    change();
  } catch {}
}
