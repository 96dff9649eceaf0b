/** A long computation that can be put down between its parts. Each part yields the operations that it took. */
export type Work<T> = Generator<number, T, void>;

/** Does the work at one go. `Yielder.perform` does it in slices. */
export function finish<T>(work: Work<T>): T {
  let part = work.next();
  while (!part.done) part = work.next();
  return part.value;
}

/** The work's result, or undefined if it takes more than `operations`. */
export function* atMost<T>(operations: number, work: Work<T>): Work<T | undefined> {
  for (let left = operations; left > 0; ) {
    const part = work.next();
    if (part.done) return part.value;
    left -= part.value;
    yield part.value;
  }
  return undefined;
}

/** Keeps each result as long as its argument lives, so work that was done in slices is then there at once. */
export function remembered<Key extends object, T>(start: (key: Key) => Work<T>): (key: Key) => Work<T> {
  const results = new WeakMap<Key, T>();
  return function* (key) {
    if (!results.has(key)) results.set(key, yield* start(key));
    return results.get(key) as T;
  };
}
