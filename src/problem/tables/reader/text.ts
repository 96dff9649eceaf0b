import { quote } from "../../../formula/spelling.ts";
import { grouped, LIMITS } from "../../limits.ts";
import { bytesOf, decodeWide, type FileContent } from "../../unicode.ts";
import type { ReadOptions } from "../schema.ts";
import { DataError } from "./fault.ts";

/** Titles, comments and the header lie within this many characters of the start. */
export const HEAD_LENGTH = 2 ** 18;

/** The first stands for any other where only digits matter. UTF-8 is here for a file with a stray byte. */
const CODE_PAGES =
  "windows-1252 utf-8 windows-1250 windows-1251 gbk shift_jis euc-kr big5 windows-1253 windows-1254 macintosh".split(
    " ",
  );

const SAVE_AS_CSV = "Save the sheet as CSV";
const OTHER_FORMATS: [start: RegExp, name: string, fix: string][] = [
  [/^PK\cC\cD/, "a workbook or a ZIP archive", SAVE_AS_CSV],
  [/^ÐÏ\cQà/, "an Excel workbook", SAVE_AS_CSV],
  [/^%PDF/, "a PDF", "Copy its numbers into a CSV file"],
  [/^.‹\cH/s, "compressed", "Unpack it first"],
  [/^\s*<[?!a-z]/i, "HTML or XML", SAVE_AS_CSV],
  [/^\s*(\{\s*"|\[\s*[[{])/, "JSON", 'Write its pairs as the table\'s "points", or save them as CSV'],
];

/** A data file's text, with every line ended by \n alone. */
export function dataText(content: FileContent, options: ReadOptions): string {
  if ((typeof content === "string" ? content.length : content.byteLength) > LIMITS.dataBytes) {
    const limit = `${LIMITS.dataBytes / 2 ** 20} MB (${grouped(LIMITS.dataBytes)} bytes)`;
    throw new DataError(
      `the file is larger than the limit of ${limit}. Keep only the rows and columns that the run needs.`,
    );
  }
  const text = typeof content === "string" ? content : decode(bytesOf(content), options);
  const format = OTHER_FORMATS.find(([start]) => start.test(text.slice(0, 100)));
  if (format) throw new DataError(`the file is ${format[1]}, not a table in plain text. ${format[2]}.`);
  return text.replace(/^\ufeff+/, "").replace(/\r+\n?/g, "\n");
}

/** A column's name without the differences that people do not see or mean. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{C}]/gu, "");
}

/** The places of a name in the first of `headers` that has it. */
export function columnsCalled(wanted: string, headers: string[][]): number[] {
  const withoutUnit = (name: string): string => plainName(name).replace(/^([^([]*)[([].*[)\]]$/, "$1");
  const withoutAnyUnit = (name: string): string => plainName(name).replace(/[([,].*$/, "");
  // T and t may be two columns, so letter case is the first thing to count and the unit the last.
  const tests = [
    (name: string) => name === wanted,
    ...[plainName, withoutUnit, withoutAnyUnit].map(
      (tidy) => (name: string) => tidy(name) === plainName(wanted),
    ),
  ];
  for (const matches of tests) {
    for (const header of headers) {
      const places = header.flatMap((name, column) => (matches(name) ? [column] : []));
      if (places.length > 0) return places;
    }
  }
  return [];
}

function decode(bytes: Uint8Array, { encoding, columns = [] }: ReadOptions): string {
  if (encoding !== undefined) {
    const text = decodeAs(encoding, bytes);
    if (text !== null) return text;
    throw new DataError(
      `the encoding ${quote(encoding)} is unknown. Give a name such as "windows-1251" or "shift_jis".`,
    );
  }
  const unicode = decodeWide(bytes) ?? decodeAs("utf-8", bytes, true);
  if (unicode !== null) return unicode;
  // No file says which code page it is in, but the names of the columns that are asked for do.
  const names = columns.filter((column) => typeof column === "string").map(plainName);
  const page = CODE_PAGES.find((label) => {
    const head = plainName(decodeAs(label, bytes.subarray(0, HEAD_LENGTH)) ?? "");
    return names.every((name) => head.includes(name));
  });
  return decodeAs(page ?? CODE_PAGES[0], bytes) ?? new TextDecoder().decode(bytes);
}

function decodeAs(label: string, bytes: Uint8Array, fatal = false): string | null {
  try {
    // Unless it streams, Node 20 decodes windows-1252 as Latin-1, which has no dashes or curly quotes.
    const decoder = new TextDecoder(label, { fatal });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}
