/** A spec's long lists of points, which would take the tolerant JSON reader seconds, and count against its size. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../problem/limits.ts";
import { tooManyInAll } from "../../problem/tables/check.ts";
import { tooManyPoints } from "../../problem/tables/points.ts";
import { decodeWide } from "../../problem/unicode.ts";

/** Longer than any formula, so that no list is taken from within one. */
const SHORTEST_LIST = 8192;
/** A character for private use, which starts the text that stands in for a list. */
const MARK = "\ue000";

export interface LiftedLists {
  /** With a short string in the place of each list. */
  text: string;
  /** By that string: the list, and the line ends that went with it. */
  lists: Map<unknown, { points: unknown; lines: number }>;
}

/** Whether a file that starts so may be a spec with tables or nodes, and thus longer than `LIMITS.specBytes`. */
export function mayHoldLongLists(start: Uint8Array | string): boolean {
  if (typeof start === "string") return /"tables"|"nodes"/.test(start.slice(0, LIMITS.specBytes));
  const head = start.subarray(0, LIMITS.specBytes);
  return mayHoldLongLists(decodeWide(head) ?? new TextDecoder().decode(head));
}

export function liftLongLists(whole: string): LiftedLists {
  const lists: LiftedLists["lists"] = new Map();
  let room: number = LIMITS.allTablePoints;
  const text = whole.replace(/\[\s*\[[-+\s\d.,eE[\]]*/g, (run) => {
    const list = run.slice(0, run.lastIndexOf("]") + 1);
    if (list.length < SHORTEST_LIST) return run;
    const count = occurrences(list, "[") - 1;
    if (count > LIMITS.tablePoints) throw new InputError("problem.tables", tooManyPoints("points"));
    room -= count;
    if (room < 0) throw tooManyInAll();
    const points = parsePoints(list, count);
    if (!points) return run;
    const key = `${MARK}${lists.size}`;
    lists.set(key, { points, lines: occurrences(list, "\n") });
    return `"${key}"${run.slice(list.length)}`;
  });
  return { text, lists };
}

/** Null unless it is a list of `count` short lists. The tolerant reader then finds the fault. */
function parsePoints(list: string, count: number): unknown[] | null {
  if (occurrences(list, ",") > 3 * count) return null;
  try {
    const points: unknown[] = JSON.parse(list.replace(/,(?=\s*\])/g, ""));
    return points.length === count && points.every(Array.isArray) ? points : null;
  } catch {
    return null;
  }
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}
