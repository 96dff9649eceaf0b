/** Of programs and of instances, a thread keeps few: a process has address space for only about a hundred instances. */
const MOST_KEPT = 4;

/** Stores a value, and lets the least recently stored one go. */
export function keepRecent<Key, Value>(
  kept: Map<Key, Value>,
  key: Key,
  value: Value,
  most: number = MOST_KEPT,
): void {
  kept.delete(key);
  kept.set(key, value);
  if (kept.size > most) kept.delete(kept.keys().next().value as Key);
}
