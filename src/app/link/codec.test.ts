// @tier ci

import fc from "fast-check";
import { ValiError } from "valibot";
import { expect, test } from "vitest";
import { InputError } from "../../errors.ts";
import { DEFAULT_CURSOR, DEFAULT_SETUP, parseCursor, parseSetup } from "../solve/setup.ts";
import { decodeLink, encodeLink, LONGEST_LINK, VIEWS } from "./codec.ts";

const packed = (text) => `#solve/1/${Buffer.from(text).toString("base64url")}`;
const states = { solve: { ...DEFAULT_SETUP, pins: [DEFAULT_SETUP] }, cursor: DEFAULT_CURSOR };
const json = JSON.stringify(states);
const good = packed(json);

test("a link is the view, the version and JSON in URL-safe base 64", () => {
  expect(encodeLink({ view: "solve", states })).toBe(good);
  expect(encodeLink({ view: "paper", states: {} })).toBe("#paper");
  for (const hash of ["", "#", "#Solve", "#solve/"])
    expect(decodeLink(hash)).toEqual({ view: "solve", states: {} });
});

test("any state survives the trip through a URL", () => {
  const state = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 4, stringUnit: "binary" }));
  const check = (view, held) => {
    const { hash } = new URL(`http://localhost/${encodeLink({ view, states: held })}`);
    expect(JSON.stringify(decodeLink(hash))).toBe(JSON.stringify({ view, states: held }));
  };
  fc.assert(fc.property(fc.constantFrom(...VIEWS), state, check), { seed: 5, numRuns: 300 });
});

test("a link cut anywhere in its state is called damaged", () => {
  for (let length = "#solve/1".length; length < good.length; length++) {
    expect(() => decodeLink(good.slice(0, length))).toThrow("damaged");
  }
});

test.each([
  ["a newer version", "#solve/2/e30", "has version 2, and this page reads version 1"],
  ["an unknown view", "#plots", "names no view"],
  ["a list for a state", packed("[]"), "damaged"],
  ["bytes that are not UTF-8", packed(Buffer.from('{"a":"\xff"}', "latin1")), "damaged"],
  ["deep nesting", packed(`{"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}`), "damaged"],
  ["too many characters", good.padEnd(LONGEST_LINK + 1, "A"), `limit of ${LONGEST_LINK}`],
])("%s is refused by name", (_, hash, message) => {
  expect(() => decodeLink(hash)).toThrow(message);
});

test("10,000 mangled links give a usable state or a clear error", () => {
  const spliced = (text, insert) =>
    fc
      .tuple(fc.nat(text.length), fc.nat(4), insert)
      .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
  const paths = (node) =>
    Object.entries(node).flatMap(([key, inner]) => [
      [key],
      ...(inner && typeof inner === "object" ? paths(inner) : []).map((path) => [key, ...path]),
    ]);
  const replaced = fc
    .tuple(fc.constantFrom(...paths(states)), fc.jsonValue({ maxDepth: 2 }))
    .map(([path, value]) => {
      const copy = JSON.parse(json);
      path.slice(0, -1).reduce((node, key) => node[key], copy)[path.at(-1)] = value;
      return JSON.stringify(copy);
    });
  const hashes = fc.oneof(
    fc.string({ unit: "binary" }),
    spliced(good, fc.string({ maxLength: 4 })),
    spliced(json, fc.constantFrom("", "9", "-", "e999", '"', "<b>", "null", '"__proto__":{"k":1},')).map(
      packed,
    ),
    replaced.map(packed),
    fc.json().map(packed),
  );
  const tally = { usable: 0, refused: 0 };
  const check = (hash) => {
    let setup: unknown;
    try {
      const link = decodeLink(hash);
      expect(encodeLink(link)).toMatch(/^#[\w/-]+$/);
      parseCursor(link.states.cursor ?? {});
      setup = parseSetup(link.states.solve ?? DEFAULT_SETUP);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ValiError)) throw error;
      expect(error.message).toMatch(/\w+ \w+/);
      tally.refused++;
      return;
    }
    expect(parseSetup(JSON.parse(JSON.stringify(setup)))).toEqual(setup);
    tally.usable++;
  };
  fc.assert(fc.property(hashes, check), { seed: 7, numRuns: 10_000 });
  expect(Math.min(tally.usable, tally.refused)).toBeGreaterThan(500);
  expect({}.k).toBeUndefined();
});
