/** How many of the increasing `values` do not exceed `bound`. */
export function countUpTo(values: ArrayLike<number>, bound: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
