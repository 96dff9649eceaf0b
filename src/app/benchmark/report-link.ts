import { InputError } from "../../errors.ts";
import { REPORT_BYTES, type Report, readReport } from "../../studies/bench/report.ts";
import { encodeLink } from "../link/codec.ts";

/** The key of a packed report among a link's states. */
export const REPORT_STATE = "report";

/** An address that holds this report and nothing else. Compressed, it is short enough for a message. */
export async function linkToReport(report: Report): Promise<string> {
  const stream = new Blob([JSON.stringify(report)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const packed = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return location.href.split("#")[0] + encodeLink({ view: "benchmark", states: { [REPORT_STATE]: packed } });
}

/** Throws an InputError that says what is wrong with it. */
export async function unpackReport(packed: unknown): Promise<Report> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  try {
    const bytes = Uint8Array.from(atob(String(packed)), (character) => character.charCodeAt(0));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
    // A short link can unpack to a great deal. Just past the limit is enough for the reader to refuse it.
    for (let length = 0; length <= REPORT_BYTES; ) {
      const { value } = await reader.read();
      if (!value) break;
      chunks.push(value);
      length += value.length;
    }
  } catch {
    throw new InputError("", "it is damaged, perhaps in copying.");
  }
  return readReport(await new Blob(chunks).arrayBuffer());
}
