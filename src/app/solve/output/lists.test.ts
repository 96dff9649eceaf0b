import { expect, test } from "vitest";
import { readList, readPairs, writeList } from "./lists.ts";

test.each([
  ["", []],
  ["0.5, max(a, 1);  2,", ["0.5", "max(a, 1)", "2"]],
  ["[0.5, 1]", ["0.5", "1"]],
  ["(a + 1)/(b + 1)", ["(a + 1)/(b + 1)"]],
])("the list %j is read, and survives being written", (text, items) => {
  expect(readList(text)).toEqual(items);
  expect(readList(writeList(items))).toEqual(items);
});

test.each(["0.5, 1", "(0.5, 1)", "[0.5, 1]", "[[0.5, 1]]"])("on a plane, %j is one place", (text) => {
  expect(readPairs(text)).toEqual([["0.5", "1"]]);
});
