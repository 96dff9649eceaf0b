// Joins WebP stills into an animation. The format: https://developers.google.com/speed/webp/docs/riff_container
const IS_ANIMATED = 0b10;
const DO_NOT_BLEND = 0b10;

/** @param {...number} values @returns {Buffer} each in three bytes */
function triples(...values) {
  const bytes = Buffer.alloc(3 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, 3 * index, 3);
  return bytes;
}

/** @param {string} name @param {...Buffer} parts @returns {Buffer} */
function chunk(name, ...parts) {
  const body = Buffer.concat(parts);
  const size = Buffer.alloc(4);
  size.writeUInt32LE(body.length);
  return Buffer.concat([Buffer.from(name), size, body, Buffer.alloc(body.length % 2)]);
}

/** @param {Buffer} still @returns {Buffer} its lossy picture, without its colour profile */
function pictureOf(still) {
  for (let at = 12; at < still.length; ) {
    const size = still.readUInt32LE(at + 4);
    if (still.toString("latin1", at, at + 4) === "VP8 ")
      return chunk("VP8 ", still.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
  throw new Error("a still is not lossy WebP");
}

/**
 * It loops for ever.
 * @param {{ still: Buffer, milliseconds: number }[]} frames
 * @param {{ width: number, height: number }} size that of every still
 * @returns {Buffer}
 */
export function animatedWebp(frames, { width, height }) {
  return chunk(
    "RIFF",
    Buffer.from("WEBP"),
    chunk("VP8X", Buffer.of(IS_ANIMATED, 0, 0, 0), triples(width - 1, height - 1)),
    chunk("ANIM", Buffer.alloc(6)),
    ...frames.map(({ still, milliseconds }) =>
      chunk(
        "ANMF",
        triples(0, 0, width - 1, height - 1, milliseconds),
        Buffer.of(DO_NOT_BLEND),
        pictureOf(still),
      ),
    ),
  );
}
