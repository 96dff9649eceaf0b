import { type Chunk, VALUES_PER_CHUNK } from "./chunks.ts";

const INDENT = "  ";

/** A stretch of a document, and how many values it holds. */
type Part = [text: string, values: number];

/** Indented JSON. A pair of numbers, such as a table's point, takes one line. */
export function toJson(document: unknown): string {
  return joinPairs(JSON.stringify(document, null, INDENT));
}

/** The text of `toJson` and a line break, for plain data of any size. */
export function* jsonChunks(document: unknown): Generator<Chunk<string>> {
  const total = countValues(document);
  let done = 0;
  for (const [data, values] of partsOf(document, 0)) {
    done += values;
    yield { data, fraction: Math.min(done / total, 1) };
  }
  yield { data: "\n", fraction: 1 };
}

function* partsOf(value: unknown, depth: number): Generator<Part> {
  const count = countValues(value);
  const newLine = `\n${INDENT.repeat(depth)}`;
  if (count <= VALUES_PER_CHUNK) {
    yield [itemsText([value], depth), count];
  } else if (Array.isArray(value)) {
    const stride = Math.ceil((VALUES_PER_CHUNK * value.length) / count);
    for (let first = 0; first < value.length; first += stride) {
      const items = value.slice(first, first + stride);
      yield [`${first === 0 ? "[" : ","}${newLine}${INDENT}`, 0];
      if (stride === 1) yield* partsOf(items[0], depth + 1);
      else yield [itemsText(items, depth + 1), countValues(items)];
    }
    yield [`${newLine}]`, 0];
  } else {
    const fields = Object.entries(value as object).filter(([, field]) => field !== undefined);
    for (const [place, [key, field]] of fields.entries()) {
      yield [`${place === 0 ? "{" : ","}${newLine}${INDENT}${JSON.stringify(key)}: `, 0];
      yield* partsOf(field, depth + 1);
    }
    yield [`${newLine}}`, 0];
  }
}

/** Items with commas between them, as they stand at `depth`. Lists put round them make `stringify` indent them. */
function itemsText(items: unknown[], depth: number): string {
  if (depth === 0) return toJson(items[0]);
  const nest = (list: unknown[], levels: number): unknown[] => (levels > 1 ? nest([list], levels - 1) : list);
  const [opening, closing] = JSON.stringify(nest([0], depth), null, INDENT).split("0");
  return joinPairs(JSON.stringify(nest(items, depth), null, INDENT).slice(opening.length, -closing.length));
}

function joinPairs(json: string): string {
  return json.includes("[") ? json.replace(/\[\n +([-+.\de]+),\n +([-+.\de]+)\n +\]/g, "[$1, $2]") : json;
}

/** It only sizes chunks, so a list that starts with a number is taken to hold nothing else. */
function countValues(value: unknown): number {
  if (typeof value !== "object" || value === null) return 1;
  const items = Array.isArray(value) ? value : Object.values(value).filter((field) => field !== undefined);
  if (items === value && typeof items[0] === "number") return items.length;
  return items.reduce((sum, item) => sum + countValues(item), 0) || 1;
}
