import { exponentTicks, linearTicks } from "../../studies/figure/ticks.ts";
import { formatNumber, powerOfTen } from "./format.ts";

export interface Axis {
  label?: string;
  log?: boolean;
  /** By default the data's. Give several plots one range to share an axis. */
  range?: readonly [number, number];
  /** Ticks at whole numbers only. */
  integer?: boolean;
  /** Ticks count in multiples of this: 3600 labels seconds as hours. Not for a log axis. */
  unit?: number;
  /** Ticks at these values. */
  ticks?: readonly number[];
}

export interface Tick {
  position: number;
  label: string;
}

/**
 * Maps values onto [0, 1]. uPlot sees only these positions: its own log scales can loop for ever on
 * zero, on equal ends and on extreme magnitudes, and parareal errors have all three.
 */
export interface Scale {
  /** NaN where the value has no place. Zero lies on a log scale's lower end. */
  position(value: number): number;
  value(position: number): number;
  /** At most about `most` ticks. */
  ticks(most: number): Tick[];
}

/** Keeps differences of two values finite. */
const LARGEST = 1e307;
/** Below this, tick steps would be subnormal. */
const NARROWEST = 1e-300;

const bounded = (value: number): number => Math.max(-LARGEST, Math.min(LARGEST, value));

/** The least and greatest finite values, positive ones if `positive`; [∞, −∞] if there are none. */
export function extent(arrays: readonly ArrayLike<number | null>[], positive = false): [number, number] {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const array of arrays) {
    for (let i = 0; i < array.length; i++) {
      const value = array[i];
      if (value === null || !Number.isFinite(value) || (positive && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** With `margin`, a range taken from the data is widened so that curves clear the frame. */
export function createScale(axis: Axis, data: readonly ArrayLike<number | null>[], margin: boolean): Scale {
  const given = extent([axis.range ?? []], axis.log);
  const fitted = !(given[0] < given[1]);
  let [low, high] = fitted ? extent([...data, axis.range ?? []], axis.log) : given;
  // Zero gets a decade to itself, so that it is not taken for the least value.
  if (axis.log && fitted && extent(data)[0] === 0) low = Math.max(low / 10, Number.MIN_VALUE);
  const scale = (axis.log ? logScale : linearScale)(low, high, fitted && margin, axis);
  const { ticks } = axis;
  if (!ticks) return scale;
  const chosen = ticks
    .map((value) => ({ position: scale.position(value), label: formatNumber(value) }))
    .filter(({ position }) => position >= 0 && position <= 1);
  return { ...scale, ticks: () => chosen };
}

function linearScale(least: number, greatest: number, margin: boolean, { integer, unit = 1 }: Axis): Scale {
  let [low, high] = least > greatest ? [0, 1] : [bounded(least), bounded(greatest)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= Math.max(size * 1e-12, NARROWEST)) {
    const half = size < NARROWEST ? 1 : Math.max(size / 10, integer ? 1 : NARROWEST);
    [low, high] = [low - half, high + half];
  } else if (margin) {
    [low, high] = [low - (high - low) * 0.06, high + (high - low) * 0.06];
  }
  const position = (value: number): number => (bounded(value) - low) / (high - low);
  return {
    position,
    value: (at) => low + at * (high - low),
    ticks(most) {
      const within = (intervals: number): number[] =>
        linearTicks(low / unit, high / unit, intervals, integer ? 1 : 0);
      // One tick would not tell the scale.
      const values = within(within(most).length < 2 ? 5 : most);
      const step = values.length > 1 ? values[1] - values[0] : (high - low) / unit;
      const digits = Math.max(3, Math.ceil(Math.log10(size / unit / step)) + 1);
      return values.map((value) => ({
        position: position(value * unit),
        label: formatNumber(value, Math.min(digits, 15)),
      }));
    },
  };
}

function logScale(least: number, greatest: number, margin: boolean): Scale {
  let [low, high] = least > greatest ? [-16, 0] : [Math.log10(least), Math.log10(greatest)];
  if (margin) [low, high] = [Math.floor(low - 0.05), Math.ceil(high + 0.05)];
  if (high - low < 1e-6) [low, high] = [low - 1, high + 1];
  const place = (exponent: number): number => (exponent - low) / (high - low);
  return {
    position: (value) => (value === 0 ? 0 : place(Math.log10(value))),
    value: (at) => 10 ** (low + at * (high - low)),
    ticks(most) {
      if (high - low > 1.5) {
        return exponentTicks(low, high, most).map((power) => ({
          position: place(power),
          label: powerOfTen(power),
        }));
      }
      return exponentTicks(low - 1, high, Number.POSITIVE_INFINITY)
        .flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power))
        .map((value) => ({ position: place(Math.log10(value)), label: formatNumber(value) }))
        .filter(({ position }) => position > -1e-9 && position < 1 + 1e-9);
    },
  };
}
