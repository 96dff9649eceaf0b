/** Files are made a chunk at a time, since a result's text can be longer than any string. */
import type { Yielder } from "../yielder.ts";

export interface Chunk<Data = string | Uint8Array<ArrayBuffer>> {
  data: Data;
  /** The share of the file that is done with this chunk. */
  fraction: number;
}

/** A file's contents, made as they are read. */
export type Chunks = Iterable<Chunk>;

/** Few enough that a chunk's text is collected while it is young, which costs least. */
export const VALUES_PER_CHUNK = 4096;

export function oneChunk(data: string): Chunks {
  return [{ data, fraction: 1 }];
}

/** Hands each chunk to `write` in turn. Throws `Cancelled` once the yielder's signal is aborted. */
export async function writeChunks(
  chunks: Chunks,
  write: (data: Chunk["data"]) => unknown,
  yielder: Yielder,
  onProgress: (fraction: number) => void,
): Promise<void> {
  for (const { data, fraction } of chunks) {
    await write(data);
    if (!yielder.due()) continue;
    onProgress(fraction);
    await yielder.pause();
  }
}
