import * as v from "valibot";
import { windowCount } from "../../problem/limits.ts";
import { type PresetName, presets } from "../../problem/presets.ts";
import { parseSpec, type Spec, type Update } from "../../problem/spec.ts";
import { BACKENDS, KERNELS, PRECISIONS } from "../../run.ts";

export const MOST_PINS = 3;
export const PRESET_NAMES = Object.keys(presets) as PresetName[];

const optionsSchema = v.object({
  backend: v.optional(v.picklist(BACKENDS), "auto"),
  // Under `adaptive` the first sweeps are f32, and their rounding would hide the exact region.
  precision: v.optional(v.picklist(PRECISIONS), "double"),
  kernel: v.optional(v.picklist(KERNELS), "auto"),
  reference: v.optional(v.boolean(), true),
});

const jobEntries = {
  spec: v.pipe(v.unknown(), v.transform(parseSpec)),
  options: v.optional(optionsSchema, {}),
};

const setupSchema = v.object({
  ...jobEntries,
  /** Where the spec came from; it may have been edited since. */
  preset: v.fallback(v.nullable(v.picklist(PRESET_NAMES)), null),
  /** Also run updates I and II. */
  compare: v.optional(v.boolean(), false),
  pins: v.optional(v.pipe(v.array(v.unknown()), v.maxLength(MOST_PINS), v.array(v.object(jobEntries))), []),
});

const fraction = v.pipe(v.number(), v.minValue(0), v.maxValue(1));

const cursorSchema = v.object({
  /** The iteration at which the player rests; null plays from the start. */
  k: v.optional(v.nullable(v.pipe(v.number(), v.integer(), v.minValue(0))), null),
  /** The probe, as fractions of the domain and of the end time. */
  x: v.optional(fraction, 0.4),
  t: v.optional(fraction, 0.6),
});

export type Options = v.InferOutput<typeof optionsSchema>;
export type Setup = v.InferOutput<typeof setupSchema>;
export type Cursor = v.InferOutput<typeof cursorSchema>;

/** All that decides a run's outcome. */
export interface Job {
  spec: Spec;
  options: Options;
}

export const parseSetup = (stored: unknown): Setup => v.parse(setupSchema, stored);
export const parseCursor = (stored: unknown): Cursor => v.parse(cursorSchema, stored);

export function fromPreset(preset: PresetName): Pick<Setup, "preset" | "spec"> {
  return { preset, spec: parseSpec(presets[preset]) };
}

/** Case (a) with the shorter of the paper's two windows, where the updates differ most. */
export function paperComparison(): Partial<Setup> {
  const { preset, spec } = fromPreset("paper-a");
  return {
    preset,
    spec: { ...spec, parareal: { ...spec.parareal, stepsPerWindow: 10 } },
    compare: true,
    pins: [],
  };
}

export const DEFAULT_SETUP = parseSetup(fromPreset("moving-source"));
export const DEFAULT_CURSOR = parseCursor({});

export function placeProbe(cursor: Cursor, x: number, t: number): Cursor {
  const tidy = (share: number): number => Number(Math.max(0, Math.min(1, share)).toFixed(4));
  return { ...cursor, x: tidy(x), t: tidy(t) };
}

export function keyOf({ spec, options }: Job): string {
  return JSON.stringify([spec, options]);
}

/** The runs that the comparison of updates adds. */
export function rivals({ spec, options, compare }: Setup): Job[] {
  const updates: Update[] = compare ? ["I", "II"] : [];
  return updates
    .filter((update) => update !== spec.parareal.update)
    .map((update) => ({ spec: { ...spec, parareal: { ...spec.parareal, update } }, options }));
}

export function windowsOf({ grid, parareal }: Spec): number {
  return windowCount(grid.steps, parareal.stepsPerWindow, parareal.order);
}

/** Several seconds of one core. */
const COSTLY_NODE_STEPS = 3e8;
const USUAL_ITERATIONS = 12;

export function isCostly({ spec }: Job): boolean {
  const { grid, parareal } = spec;
  const windows = windowsOf(spec);
  const iterations = Math.min(
    windows,
    parareal.maxIterations,
    parareal.tolerance > 0 ? USUAL_ITERATIONS : windows,
  );
  // A coarse step costs about ten fine ones, and even a tiny mesh has its overhead.
  return Math.max(grid.elements, 32) * (grid.steps + 10 * windows) * (iterations + 1) > COSTLY_NODE_STEPS;
}

/** How `job` differs from `other`, for a legend. */
export function describeDifference(job: Job, other: Job): string {
  const settings = ({ spec, options }: Job): Record<string, unknown> => {
    const { parameters, ...problem } = spec.problem;
    const named = Object.entries(parameters).map(([name, value]) => [`${name} =`, value]);
    return { ...problem, ...Object.fromEntries(named), ...spec.grid, ...spec.parareal, ...options };
  };
  const theirs = settings(other);
  const changed = Object.entries(settings(job)).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(theirs[name]),
  );
  if (changed.length > 3) {
    const problem = JSON.stringify(job.spec.problem);
    const preset = PRESET_NAMES.find((name) => JSON.stringify(fromPreset(name).spec.problem) === problem);
    return preset ?? `${changed.length} other settings`;
  }
  const brief = (value: unknown): string =>
    typeof value === "object" || String(value).length > 16 ? "as before" : String(value);
  return changed
    .map(([name, value]) => `${name === "stepsPerWindow" ? "J =" : name} ${brief(value)}`)
    .join(", ");
}
