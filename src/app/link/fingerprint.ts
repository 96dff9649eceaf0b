/** A spec may hold a million points, and the page compares specs many times a second. */

/** A shorter list is quicker to write out than to look up. */
const SHORTEST_DIGESTED = 32;

interface Digest {
  hash: string;
  /** Of the list as JSON. */
  length: number;
}

/** By identity: the page never changes a list in place. */
const digests = new WeakMap<unknown[], Digest>();

/** A text that is equal for equal JSON values, with a hash in the place of each long list of points. */
export function fingerprint(value: unknown): string {
  return shortened(value, ({ hash }) => hash);
}

/** About how long the value is as JSON. */
export function jsonLength(value: unknown): number {
  let lists = 0;
  const rest = shortened(value, ({ length }) => {
    lists += length;
  });
  return rest.length + lists;
}

function shortened(value: unknown, standIn: (digest: Digest) => unknown): string {
  const isLong = (key: string, inner: unknown): inner is unknown[] =>
    key === "points" && Array.isArray(inner) && inner.length >= SHORTEST_DIGESTED;
  return JSON.stringify(value, (key, inner) => (isLong(key, inner) ? standIn(digestOf(inner)) : inner)) ?? "";
}

/** Two FNV hashes with different multipliers, which make 64 bits. */
function digestOf(list: unknown[]): Digest {
  const known = digests.get(list);
  if (known) return known;
  const text = JSON.stringify(list);
  let [low, high] = [0x811c9dc5, 0x811c9dc5];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(at), 0x9e3779b1);
  }
  const digest = { hash: `${text.length} ${low} ${high}`, length: text.length };
  digests.set(list, digest);
  return digest;
}
