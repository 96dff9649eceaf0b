/** A run with equal steps needs no more entries than this. */
const LEAST_CAPACITY = 24;
/** Small states may have more, up to so many values a vector in all. */
const MOST_VALUES = 2 ** 18;

/** Keeps what is costly to make for a length of step, such as a factored matrix. A schedule may have too many to keep all. */
export class ByStep<Value> {
  private readonly values = new Map<number | string, Value>();
  private readonly capacity: number;

  constructor(stateSize: number) {
    this.capacity = Math.max(LEAST_CAPACITY, MOST_VALUES / stateSize);
  }

  get(key: number | string, create: () => Value): Value {
    const known = this.values.get(key);
    if (known) return known;
    const value = create();
    // Each iteration asks in the same order, so dropping the oldest entry would make every request miss.
    if (this.values.size < this.capacity) this.values.set(key, value);
    return value;
  }

  clear(): void {
    this.values.clear();
  }
}
