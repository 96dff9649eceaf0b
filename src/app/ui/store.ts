import { useLayoutEffect, useState } from "preact/hooks";

export interface Store<T> {
  get(): T;
  set(value: T): void;
  /** A hook: the component renders again whenever the value changes. */
  use(): T;
}

export function createStore<T>(initial: T): Store<T> {
  let value = initial;
  const listeners = new Set<(value: T) => void>();
  return {
    get: () => value,
    set(next) {
      value = next;
      for (const listener of listeners) listener(value);
    },
    use() {
      const [, notify] = useState(value);
      useLayoutEffect(() => {
        listeners.add(notify);
        notify(value);
        return () => listeners.delete(notify);
      }, []);
      return value;
    },
  };
}
