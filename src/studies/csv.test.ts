import { expect, test } from "vitest";
import { toCsv } from "./csv.ts";

test("numbers keep every digit and their sign; gaps are empty", () => {
  const rows = [[0.1 + 0.2, -1e-300], Float64Array.of(Number.NaN, 0), [null, undefined]];
  expect(toCsv(["a", "b"], rows)).toBe("a,b\r\n0.30000000000000004,-1e-300\r\n,0\r\n,\r\n");
});

test("separators, quotes and line breaks stay inside their cell", () => {
  expect(toCsv(['say "x"', "a,b", "a;=b", "a\nb"], [])).toBe('"say ""x""","a,b","a;=b","a\nb"\r\n');
});

test.each(["=1+1", "+x", "-x^2", "@SUM(A1)", "  =1", "＝1"])("%s stays text in a spreadsheet", (text) => {
  expect(toCsv([text], [[text]])).toBe(`'${text}\r\n'${text}\r\n`);
});
