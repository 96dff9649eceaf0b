/** A file's bytes, or its text. */
export type FileContent = Uint8Array | ArrayBuffer | string;

/** Few enough to be the arguments of one call. */
const CODES_AT_ONCE = 2 ** 13;

/**
 * The text of a file in UTF-16 or UTF-32; null for any other. Without a byte-order mark, the zero
 * bytes of its first character tell the encoding, if that is ASCII.
 */
export function decodeWide(bytes: Uint8Array): string | null {
  const [a, b, c, d] = bytes;
  const isLittleEndian = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  const isBigEndian = (a === 0xfe && b === 0xff) || a === 0;
  if (!isLittleEndian && !isBigEndian) return null;
  if (isLittleEndian ? c !== 0 || d !== 0 : a !== 0 || b !== 0) {
    return new TextDecoder(isLittleEndian ? "utf-16le" : "utf-16be").decode(bytes);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length >> 2;
  const pieces = [];
  for (let first = 0; first < count; first += CODES_AT_ONCE) {
    const codes = Array.from({ length: Math.min(CODES_AT_ONCE, count - first) }, (_, at) =>
      view.getUint32(4 * (first + at), isLittleEndian),
    );
    pieces.push(String.fromCodePoint(...codes.map((code) => (code > 0x10ffff ? 0xfffd : code))));
  }
  return pieces.join("");
}

export function bytesOf(content: Uint8Array | ArrayBuffer): Uint8Array {
  return ArrayBuffer.isView(content) ? content : new Uint8Array(content);
}
