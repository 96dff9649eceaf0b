/** Of programs and of instances, a thread keeps few: a process has address space for only about a hundred instances. */
const MOST_KEPT = 4;

/** Stores a value, and lets the least recently stored one go. */
export function keepRecent<Key, Value>(kept: Map<Key, Value>, key: Key, value: Value): void {
  kept.delete(key);
  kept.set(key, value);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value as Key);
}
