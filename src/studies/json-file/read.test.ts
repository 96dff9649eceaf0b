// @tier ci

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../errors.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec } from "../../problem/spec.ts";
import { readSpec } from "../../testing/read-spec.ts";
import { readJson } from "./read.ts";

const SPEC = { ...presets.advection, problem: { ...presets.advection.problem, initial: "sin(πx)²" } };
const TEXT = JSON.stringify(SPEC, null, 2);

function utf32(text) {
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
}

describe("files as people save them", () => {
  test.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["an ArrayBuffer", new TextEncoder().encode(TEXT).buffer],
    ["a byte-order mark", Buffer.from(`\ufeff${TEXT}`)],
    ["a byte-order mark in text", `\ufeff${TEXT}`],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["UTF-16, big-endian", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
    ["UTF-16, unmarked", Buffer.from(TEXT, "utf16le")],
    ["UTF-16, big-endian and unmarked", Buffer.from(TEXT, "utf16le").swap16()],
    ["UTF-32", utf32(`\ufeff${TEXT}`)],
    ["UTF-32, big-endian", utf32(`\ufeff${TEXT}`).swap32()],
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["CR and comments", `// run\r${TEXT.replaceAll("\n", " /* a */ // b\r")}`],
    ["a comment in Latin-1", Buffer.concat([Buffer.from("// Wärme\n", "latin1"), Buffer.from(TEXT)])],
    ["trailing commas", TEXT.replace(/(\n *\})/g, ",$1")],
    ["no-break spaces", TEXT.replaceAll("  ", "\u00a0\u00a0")],
    ["exactly 1 MB", TEXT + " ".repeat(2 ** 20 - Buffer.byteLength(TEXT))],
  ])("%s", (_, content) => expect(readSpec(content)).toStrictEqual(parseSpec(SPEC)));
});

test.each([
  ["", "the file is empty"],
  ["// nothing", "the file is empty"],
  ['{\r\n"a": 1\r\n"b": 2}', /line 3, column 1: .* comma/],
  ['{"a": 1, "a": 2}', '"a" appears twice'],
  ['{"a": 0,5}', "Write 0.5"],
  ['{"a": .5}', "-0.5"],
  ['{"a": NaN}', "finite"],
  ['{"a": 2*x}', "double quotes"],
  ["{'a': 1}", "straight double quotes"],
  ["{“a”: 1}", "straight double quotes"],
  ["{a: 1}", "double quotes"],
  ['{"a": 1', "ends early. Add the missing }"],
  ['{"a": "\\pi"}', "backslash"],
  ["{} {}", "only one object"],
  ["problem:\n  endTime: 2", "JSON object"],
  [Buffer.from('{"a": "x²"}', "latin1"), "Save the file as UTF-8"],
  ["[".repeat(2 ** 20), "limit of 64 levels"],
  [" ".repeat(2 ** 20 + 1), "limit of 1 MB"],
  ["π".repeat(2 ** 19 + 1), "limit of 1 MB"],
])("a bad file gets its place and a fix (%#)", (content, message) => {
  expect(() => readJson(content)).toThrow(InputError);
  expect(() => readJson(content)).toThrow(message);
});

test("plain JSON reads as JSON.parse reads it, __proto__ included", () => {
  const property = fc.property(fc.json(), (text) => {
    expect(readJson(text)).toEqual(JSON.parse(text));
  });
  fc.assert(property, {
    seed: 2,
    numRuns: 300,
    examples: [['{"__proto__": {"a": [1,2]}}'], ['["a\u00a0b"]']],
  });
});

test("10,000 damaged files give a spec or a clear error", () => {
  const withShortTables = (key, value) => (key === "points" ? [value[0], value.at(-1)] : value);
  const texts = Object.values(presets).map((preset) => JSON.stringify(parseSpec(preset), withShortTables));
  const encoded = fc.tuple(fc.constantFrom(...texts), fc.constantFrom("utf8", "utf16le"));
  const bytes = fc
    .tuple(encoded, fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
    .map(([file, place, cut, noise]) => {
      const whole = Buffer.from(...file);
      const at = place % whole.length;
      return Buffer.concat([whole.subarray(0, at), noise, whole.subarray(at + cut)]);
    });
  const oddities = fc.constantFrom(
    "1e999",
    "-0",
    '"__proto__"',
    '"constructor"',
    '"toString"',
    "null",
    '"1/0"',
    "3",
  );
  const values = fc
    .tuple(fc.constantFrom(...texts), fc.nat(), fc.oneof(oddities, fc.json({ maxDepth: 2 })))
    .map(([text, place, value]) => {
      const tokens = text.split(/("[^"]*"|[-\d.e]+)/);
      return tokens.with(2 * (place % (tokens.length >> 1)) + 1, value).join("");
    });
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(fc.oneof(bytes, values), (content) => {
    let spec: unknown;
    try {
      spec = readSpec(content);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^\P{C}{10,400}[.?]$/u);
      outcomes.refused++;
      return;
    }
    expect(readSpec(JSON.stringify(spec))).toEqual(spec);
    outcomes.accepted++;
  });
  fc.assert(property, { seed: 11, numRuns: 10_000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(300);
});

test("the nodes of the largest mesh do not count towards a spec's size", () => {
  const nodes = Array.from({ length: 2 ** 16 + 1 }, (_, i) => Math.sqrt(i) / 3e7);
  expect(readJson(JSON.stringify({ grid: { nodes } }, null, 2))).toEqual({ grid: { nodes } });
});
