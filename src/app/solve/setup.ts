import * as v from "valibot";
import { ITERATION_TOLERANCE } from "../../problem/limits.ts";
import { isPlane, listedNodes } from "../../problem/plane.ts";
import { type PresetName, presets } from "../../problem/presets.ts";
import { windowsOf } from "../../problem/schedule.ts";
import { parseSpec, type Spec, type Update } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import { BACKENDS } from "../../run/result.ts";
import { KERNELS, PRECISIONS } from "../../stepping/engine.ts";
import { fingerprint } from "../link/fingerprint.ts";
import { PRESET_AXES, UNNAMED } from "./axes.ts";
import { withEdits, writtenSpec } from "./written-spec.ts";

export const MOST_PINS = 3;
const MOST_DIFFERENCES = 3;
const LONGEST_AXIS_NAME = 60;
/** Longer than any path into a spec, and too short for a link to nest edits without end. */
const LONGEST_PATH = 200;
export const PRESET_NAMES = Object.keys(presets) as PresetName[];

const optionsSchema = v.object({
  backend: v.optional(v.picklist(BACKENDS), "auto"),
  // Under `adaptive` the first sweeps are f32, and their rounding would hide the exact region.
  precision: v.optional(v.picklist(PRECISIONS), "double"),
  kernel: v.optional(v.picklist(KERNELS), "auto"),
  reference: v.optional(v.boolean(), true),
});

const jobSchema = v.object({
  spec: v.pipe(v.unknown(), v.transform(parseSpec)),
  options: v.optional(optionsSchema, {}),
});

const axisName = v.optional(
  v.pipe(
    v.string(),
    v.transform((name) => name.slice(0, LONGEST_AXIS_NAME)),
  ),
  "",
);

const setupSchema = v.object({
  spec: v.pipe(v.unknown(), v.transform(writtenSpec)),
  /** See `FormState`. */
  pending: v.optional(v.record(v.pipe(v.string(), v.maxLength(LONGEST_PATH)), v.unknown()), {}),
  options: v.optional(optionsSchema, {}),
  /** Where the spec came from; it may have been edited since. */
  preset: v.fallback(v.nullable(v.picklist(PRESET_NAMES)), null),
  axes: v.optional(v.object({ t: axisName, x: axisName, u: axisName }), UNNAMED),
  /** Also run updates I and II. */
  compare: v.optional(v.boolean(), false),
  pins: v.optional(v.pipe(v.array(v.unknown()), v.maxLength(MOST_PINS), v.array(jobSchema)), []),
});

const fraction = v.pipe(v.number(), v.minValue(0), v.maxValue(1));

const cursorSchema = v.object({
  /** The iteration at which the player rests; null plays from the start. */
  k: v.optional(v.nullable(v.pipe(v.number(), v.integer(), v.minValue(0))), null),
  /** The place of the species that is shown. */
  species: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)), 0),
  /** The probe, as fractions of the domain and of the end time. */
  x: v.optional(fraction, 0.4),
  y: v.optional(fraction, 0.6),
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

export function jobOf({ spec, options }: Setup): Job {
  return { spec: parseSpec(spec), options };
}

export function fromPreset(preset: PresetName): Pick<Setup, "preset" | "spec" | "axes"> {
  return { preset, spec: writtenSpec(presets[preset]), axes: PRESET_AXES[preset] ?? UNNAMED };
}

const presetPrints: Partial<Record<PresetName, string>> = {};

export function isPreset({ spec }: Job, preset: PresetName): boolean {
  presetPrints[preset] ??= fingerprint(parseSpec(fromPreset(preset).spec));
  return fingerprint(spec) === presetPrints[preset];
}

/** Case (a) with the shorter of the paper's two windows, where the updates differ most. */
export function paperComparison(): Partial<Setup> {
  const { spec, ...rest } = fromPreset("paper-a");
  return {
    ...rest,
    spec: withEdits(spec, { "parareal.stepsPerWindow": 10 }),
    compare: true,
    pins: [],
  };
}

/** The preset whose steps are many, and all needed. */
export const WINNABLE: PresetName = "driven-rod";

export const DEFAULT_SETUP = parseSetup(fromPreset("moving-source"));
export const DEFAULT_CURSOR = parseCursor({});

const tidyShare = (share: number): number => Number(Math.max(0, Math.min(1, share)).toFixed(4));

export function placeProbe(cursor: Cursor, x: number, t: number): Cursor {
  return { ...cursor, x: tidyShare(x), t: tidyShare(t) };
}

export function placeProbeOnPlane(cursor: Cursor, x: number, y: number): Cursor {
  return { ...cursor, x: tidyShare(x), y: tidyShare(y) };
}

export function keyOf({ spec, options }: Job): string {
  return fingerprint([spec, options]);
}

/** The runs that the comparison of updates adds. */
export function rivals({ spec, options }: Job): Job[] {
  const updates: Update[] = ["I", "II"];
  return updates
    .filter((update) => update !== updateOf(spec))
    .map((update) => ({ spec: { ...spec, parareal: { ...spec.parareal, update } }, options }));
}

/** A spec that leaves its grid open may name none. */
export function updateOf({ parareal }: Spec): Update {
  return parareal.update ?? "II";
}

/** A spec with a usual size for whatever it leaves open, by which to judge its cost and its pictures beforehand. */
export function withUsualSizes(spec: Spec): Spec {
  const { elements = 128, steps = 512 } = spec.grid;
  const {
    stepsPerWindow = steps,
    order = 2,
    tolerance = ITERATION_TOLERANCE,
    maxIterations = 50,
  } = spec.parareal;
  return {
    ...spec,
    grid: { ...spec.grid, elements, steps },
    parareal: { ...spec.parareal, stepsPerWindow, order, tolerance, maxIterations },
  };
}

export function sweepsPerIteration({ parareal }: Spec): number {
  return parareal.relaxation === "FCF" ? 2 : 1;
}

/** Several seconds of one core. */
const COSTLY_NODE_STEPS = 3e8;
const USUAL_ITERATIONS = 12;

export function isCostly(job: Pick<Job, "spec">): boolean {
  const spec = withUsualSizes(job.spec);
  const { grid, parareal } = spec;
  const windows = windowsOf(spec);
  const iterations = Math.min(
    windows,
    parareal.maxIterations,
    parareal.tolerance > 0 ? USUAL_ITERATIONS : windows,
  );
  // A coarse step costs about ten fine ones, even a tiny mesh has its overhead, and species are coupled in pairs.
  // On a plane neither holds: the coarse step is split, and each species has solves of its own.
  const [coarseCost, coupling] = isPlane(spec.problem) ? [1 / 4, 1] : [10, 2];
  const steps = grid.steps * sweepsPerIteration(spec) + coarseCost * windows * (parareal.coarseSteps ?? 1);
  const size = Math.max(listedNodes(spec) - 1, 32) * speciesNames(spec.problem).length ** coupling;
  return size * steps * (iterations + 1) > COSTLY_NODE_STEPS;
}

function settingsOf({ spec, options }: Job): Record<string, unknown> {
  const { parameters, ...problem } = spec.problem;
  const named = Object.entries(parameters).map(([name, value]) => [`${name} =`, value]);
  const { tolerance, ...grid } = spec.grid;
  const { stepsPerWindow, ...parareal } = spec.parareal;
  return {
    geometry: "slab",
    periodic: false,
    capacity: "1",
    flux: "0",
    ...problem,
    ...Object.fromEntries(named),
    ...grid,
    elements: grid.elements ?? "chosen",
    steps: grid.steps ?? "chosen",
    "grid tolerance": tolerance ?? "none",
    "J =": stepsPerWindow ?? "chosen",
    coarseSteps: 1,
    relaxation: "F",
    ...parareal,
    ...options,
  };
}

function differences(job: Job, other: Job): string[] {
  const theirs = settingsOf(other);
  return Object.entries(settingsOf(job))
    .filter(([name, value]) => fingerprint(value) !== fingerprint(theirs[name]))
    .map(([name, value]) =>
      typeof value === "object" || String(value).length > 16 ? `earlier ${name}` : `${name} ${value}`,
    );
}

/** For a legend: how `job` differs from `other`, or from a preset if that is shorter. */
export function describeDifference(job: Job, other: Job): string {
  const direct = differences(job, other);
  if (direct.length <= MOST_DIFFERENCES) return direct.join(", ");
  const viaPreset = PRESET_NAMES.map((name) => [
    name,
    ...differences(job, { ...other, spec: parseSpec(presets[name]) }),
  ]);
  const [shortest] = viaPreset.sort((a, b) => a.length - b.length);
  return shortest.length <= MOST_DIFFERENCES ? shortest.join(", ") : "another problem";
}
