import { splitList } from "../parameter-list.ts";

/** An item of a list, unchecked: a formula, or a pair of them for a place on a plane. */
export type Item = string | string[];

const BRACKETED = /^[([](.*)[)\]]$/s;

/** `0.5, 1` or `(0.5, 1), (2, 0)`. A list pasted from a spec keeps its outer brackets. */
export function readList(text: string): Item[] {
  const items = splitList(text, /,/);
  if (items.length === 1 && /^\[.*\]$/s.test(items[0])) return readList(items[0].slice(1, -1));
  return items.map((item) => {
    const parts = splitList(BRACKETED.exec(item)?.[1] ?? "", /,/);
    return parts.length > 1 ? parts : item;
  });
}

/** Places on a plane, where one pair needs no brackets. */
export function readPairs(text: string): Item[] {
  const items = readList(text);
  return items.length === 2 && items.every((item) => typeof item === "string") ? [items] : items;
}

export function writeList(items: unknown): string {
  return [items ?? []]
    .flat()
    .map((item) => (Array.isArray(item) ? `(${item.join(", ")})` : String(item)))
    .join(", ");
}
