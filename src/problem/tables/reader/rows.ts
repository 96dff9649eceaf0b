import Papa from "papaparse";

/** In order of preference. The last two stand for runs of at least that many spaces. */
export const SEPARATORS = ["\t", ";", ",", "|", "  ", " "] as const;
export type Separator = (typeof SEPARATORS)[number];

export interface Row {
  /** Counted from 1, as a spreadsheet does. */
  number: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
  /** Whether a quote in it is never closed, so that it has swallowed later rows. */
  isBroken: boolean;
}

/** What loggers and DOS tools pad a cell or end a file with, and the marks that joined files leave inside. */
const INVISIBLE = /[\0\cZ\u200b\u200e\u200f\ufeff]/g;

/** Visits the rows that are not empty, until `visit` calls `stop`. */
export function eachRow(
  text: string,
  separator: Separator,
  visit: (row: Row, stop: () => void) => void,
): void {
  const isSpaces = separator.startsWith(" ");
  const delimiter = isSpaces ? "\t" : separator;
  let tidy = text.replace(INVISIBLE, "");
  if (isSpaces)
    tidy = tidy.replace(/^[ \t]+/gm, "").replace(new RegExp(`[ \t]{${separator.length},}`, "g"), "\t");
  // A quote opens a cell only as its first character.
  else if (tidy.includes(' "')) tidy = tidy.replace(new RegExp(`(^|[${delimiter}]) +"`, "gm"), '$1"');
  let number = 0;
  Papa.parse<string[]>(tidy, {
    delimiter,
    newline: "\n",
    // The fast mode would first split the whole text into lines.
    fastMode: false,
    step({ data, errors }, parser) {
      number++;
      const cells = data.map((cell) => cell.trim());
      while (cells.at(-1) === "") cells.pop();
      const isBroken = errors.length > 0 && cells.some((cell) => cell.includes("\n"));
      if (cells.length > 0) visit({ number, cells, isBroken }, () => parser.abort());
    },
  });
}

/** A spreadsheet's errors, such as #N/A, also start with #. */
const COMMENT = /^(?:#(?![A-Z/0]+[!?]|N\/?[AVD]\b|#+$)|\/\/|%|!|```)/;

export function isComment({ cells }: Row): boolean {
  return COMMENT.test(cells[0]);
}
