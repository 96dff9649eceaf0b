/** Settings that are too long for the address. The tab keeps them, so that going back and reloading still work. */
import type { Link } from "./codec.ts";

/** Each may hold megabytes. */
const MOST_KEPT = 30;
const STORAGE_KEY = "parareal-unlinked";

/** By the number in their history entry's state. */
const kept = new Map<number, Link>();

/** Returns the state for the history entry of this link. */
export function keepUnlinked(link: Link, isNewEntry: boolean): number {
  // A link that replaces another takes its place here too, so that a drag does not push out the rest.
  const id = isNewEntry || history.state === null ? Math.random() : history.state;
  kept.set(id, link);
  const [oldest] = kept.keys();
  if (kept.size > MOST_KEPT) kept.delete(oldest);
  return id;
}

/** The link of the present history entry, if its address leaves it out. */
export function recallUnlinked(): Link | undefined {
  if (history.state === null) return undefined;
  try {
    const [id, link] = kept.has(history.state) ? [] : JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]");
    if (id === history.state) kept.set(id, link);
  } catch {
    // With storage blocked, nothing was kept.
  }
  return kept.get(history.state);
}

/** Call as the page goes. Throws if the storage is blocked or too small. */
export function storeUnlinked(link: Link): void {
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify([history.state, link]));
}
