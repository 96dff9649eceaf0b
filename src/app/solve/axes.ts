import type { PresetName } from "../../problem/presets.ts";
import { formatNumber } from "../ui/format.ts";
import type { Axis } from "../ui/scale.ts";

/** What the user calls the axes, each as `name (unit)`, where either part may be left out. */
export interface AxisNames {
  t: string;
  x: string;
  /** Of the first species. */
  u: string;
}

export const UNNAMED: AxisNames = { t: "", x: "", u: "" };

export const PRESET_AXES: Partial<Record<PresetName, AxisNames>> = {
  "two-layer-wall": { t: "time (s)", x: "depth (m)", u: "temperature (K)" },
  "insulated-wall": { t: "time (s)", x: "depth (m)", u: "temperature (K)" },
  "radiating-ball": { t: "time (s)", x: "radius (m)", u: "temperature (K)" },
  "weather-wall": { t: "time (s)", x: "depth (m)", u: "temperature (°C)" },
};

/** A run in seconds is shown in the longest of these of which it lasts `LEAST_UNITS`. */
const TIME_UNITS = [
  { name: "years", seconds: 365.25 * 86400 },
  { name: "days", seconds: 86400 },
  { name: "h", seconds: 3600 },
  { name: "min", seconds: 60 },
];
const LEAST_UNITS = 4;

/** An axis's title, and how to write one of its values. */
export interface NamedAxis extends Pick<Axis, "unit"> {
  label: string;
  /** Follows a number: " m". */
  suffix: string;
}

export type NamedAxes = Record<keyof AxisNames, NamedAxis>;

export function nameAxes(
  names: AxisNames,
  endTime: number,
  species: { name: string; index: number },
): NamedAxes {
  const [time, timeUnit] = split(names.t);
  const longer = timeUnit === "s" && TIME_UNITS.find(({ seconds }) => endTime >= LEAST_UNITS * seconds);
  const [position, positionUnit] = split(names.x);
  const [value, valueUnit] = split(species.index === 0 ? names.u : "");
  return {
    t: longer
      ? { ...titled(time || "time t", longer.name), unit: longer.seconds }
      : titled(time || "time t", timeUnit),
    x: titled(position || "position x", positionUnit),
    u: titled(value || species.name, valueUnit),
  };
}

function split(text: string): [name: string, unit: string] {
  const [, name = text, unit = ""] = /^(.*?)[([](.*)[)\]]\s*$/.exec(text) ?? [];
  return [name.trim(), unit.trim()];
}

function titled(name: string, unit: string): NamedAxis {
  return unit ? { label: `${name} (${unit})`, suffix: ` ${unit}` } : { label: name, suffix: "" };
}

/** "28.8 h". */
export function reading({ unit = 1, suffix }: NamedAxis, value: number, digits = 3): string {
  return formatNumber(value / unit, digits) + suffix;
}
