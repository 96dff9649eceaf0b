import fc from "fast-check";
import { expect, test } from "vitest";
import { VALUES_PER_CHUNK } from "./chunks.ts";
import { jsonChunks } from "./json.ts";

/** The format, as one expression over the whole text. */
const atOnce = (document) =>
  `${JSON.stringify(document, null, 2).replace(/\[\n +([-+.\de]+),\n +([-+.\de]+)\n +\]/g, "[$1, $2]")}\n`;

const small = fc.oneof(fc.double(), fc.tuple(fc.double(), fc.double()), fc.jsonValue({ maxDepth: 1 }));
/** A last chunk of two numbers must not be taken for a pair. */
const long = fc
  .tuple(fc.array(small, { minLength: 1, maxLength: 2 }), fc.integer({ min: -1, max: 3 }))
  .map(([items, more]) => Array.from({ length: VALUES_PER_CHUNK + more }, (_, i) => items[i % items.length]));
const holding = (inner) =>
  fc.oneof(
    inner,
    fc.array(inner, { maxLength: 3 }),
    fc.dictionary(fc.string(), fc.option(inner, { nil: undefined }), { maxKeys: 3 }),
  );

test("the chunks make up the text that is written at once", () => {
  fc.assert(
    fc.property(holding(holding(fc.oneof(small, long))), (document) => {
      const chunks = [...jsonChunks(document)];
      expect(chunks.map(({ data }) => data).join("") === atOnce(document)).toBe(true);
      const fractions = chunks.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBe(1);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a document longer than any string starts at once, in short chunks", () => {
  const series = new Array(2 ** 16).fill(Math.PI);
  const chunks = jsonChunks({ points: new Array(2 ** 10).fill({ species: { u: series } }) });
  for (let i = 0; i < 100; i++) expect(chunks.next().value.data.length).toBeLessThan(2 ** 18);
});
