import { type Chunk, type Chunks, writeChunks } from "../../../studies/chunks.ts";
import { Yielder } from "../../../yielder.ts";

/** What the making of a file has come to. */
export interface Stage {
  label: string;
  fraction?: number;
}

/** Each blob costs a message to the browser's own process. */
const CHUNKS_PER_BLOB = 64;

/** Hands the chunks to the browser as they come, which keeps them outside the page's memory. */
export async function toBlob(
  fileName: string,
  chunks: Chunks,
  signal?: AbortSignal,
  onStage?: (stage: Stage) => void,
): Promise<Blob> {
  const blobs: Blob[] = [];
  const waiting: Chunk["data"][] = [];
  const add = (data: Chunk["data"]): void => {
    if (waiting.push(data) === CHUNKS_PER_BLOB) blobs.push(new Blob(waiting.splice(0)));
  };
  const report = (fraction: number): void => onStage?.({ label: `Writing ${fileName}`, fraction });
  await writeChunks(chunks, add, new Yielder(signal), report);
  return new Blob([...blobs, ...waiting]);
}
