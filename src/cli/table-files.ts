import { resolve } from "node:path";
import { InputError } from "../errors.ts";
import { excerpt } from "../formula/spelling.ts";
import { LIMITS } from "../problem/limits.ts";
import { tidyTables } from "../problem/spec-tidy.ts";
import { checkOptions, tooManyInAll } from "../problem/tables/check.ts";
import { readTable, type TableData } from "../problem/tables/reader/index.ts";
import { describeData } from "../studies/table-summary.ts";
import { readUpTo } from "./files.ts";

/** Hears what was read, since the wrong column makes as good a table as the right one. */
export type OnTableRead = (name: string, summary: string, file: string, warnings: string[]) => void;

/** A spec as written, with the points of each table's `file` in its place. Paths start from `folder`. */
export async function withTableFiles(
  document: unknown,
  folder: string,
  onRead?: OnTableRead,
): Promise<unknown> {
  const { problem } = (document ?? {}) as { problem?: { tables?: Record<string, unknown> } };
  if (!problem?.tables) return document;
  const tables: [string, unknown][] = [];
  let room: number = LIMITS.allTablePoints;
  for (const [name, table] of tidyTables(problem.tables)) {
    const path = `problem.tables.${excerpt(name)}`;
    const { file, interpolation, outside, ...options } = checkOptions(table, path);
    if (file === undefined) {
      tables.push([name, problem.tables[name]]);
      continue;
    }
    // A spec written on Windows should run anywhere.
    const place = resolve(folder, file.replaceAll("\\", "/"));
    let data: TableData;
    try {
      data = readTable(await readUpTo(place, LIMITS.dataBytes), options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${path}.file`, `${place.replace(/\p{C}/gu, "?")}: ${error.message}`);
    }
    const { points } = data;
    onRead?.(
      name,
      describeData(data),
      place,
      (data.warnings ?? []).map((warning) => `${path}.file: ${warning}`),
    );
    room -= points.length;
    if (room < 0) throw tooManyInAll();
    tables.push([name, { interpolation, outside, points }]);
  }
  return { ...(document as object), problem: { ...problem, tables: Object.fromEntries(tables) } };
}
