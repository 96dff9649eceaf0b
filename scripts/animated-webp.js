// Joins still WebP images into an animation. The container is RIFF, so the compressed pictures are only copied.

const HAS_ANIMATION = 0x02;
const NO_BLENDING = 0x02;
/** "RIFF", the length and "WEBP". */
const FILE_HEADING = 12;
const CHUNK_HEADING = 8;
const PICTURE_CHUNKS = ["ALPH", "VP8 ", "VP8L"];

/**
 * @param {number} width in bytes
 * @param {number[]} values
 * @returns {Buffer}
 */
function littleEndian(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, width * index, width);
  return bytes;
}

/**
 * @param {string} name
 * @param {Buffer[]} parts
 * @returns {Buffer}
 */
function chunk(name, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    Buffer.from(name),
    littleEndian(4, body.length),
    body,
    Buffer.alloc(body.length % 2),
  ]);
}

/**
 * @param {Buffer} still
 * @returns {Generator<Buffer>} its picture, without a colour profile or other metadata
 */
function* pictureChunks(still) {
  for (let start = FILE_HEADING; start < still.length; ) {
    const length = still.readUInt32LE(start + 4);
    const end = start + CHUNK_HEADING + length + (length % 2);
    if (PICTURE_CHUNKS.includes(still.toString("latin1", start, start + 4))) yield still.subarray(start, end);
    start = end;
  }
}

/**
 * @param {{ still: Buffer, milliseconds: number }[]} frames
 * @param {{ width: number, height: number }} size of every frame
 * @returns {Buffer} a file that plays for ever
 */
export function animatedWebp(frames, { width, height }) {
  const size = littleEndian(3, width - 1, height - 1);
  const [corner, background, endless] = [littleEndian(3, 0, 0), littleEndian(4, 0), littleEndian(2, 0)];
  return chunk(
    "RIFF",
    Buffer.from("WEBP"),
    chunk("VP8X", littleEndian(4, HAS_ANIMATION), size),
    chunk("ANIM", background, endless),
    ...frames.map(({ still, milliseconds }) =>
      chunk(
        "ANMF",
        corner,
        size,
        littleEndian(3, milliseconds),
        Buffer.of(NO_BLENDING),
        ...pictureChunks(still),
      ),
    ),
  );
}
