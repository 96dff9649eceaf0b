import * as v from "valibot";
import { InputError } from "../../errors.ts";
import type { FileContent } from "../../problem/unicode.ts";
import { readJson } from "../json-file/read.ts";
import { EFFORTS } from "./suites.ts";

export const REPORT_KIND = "parareal-benchmark";
export const REPORT_VERSION = 2;
export const REPORT_BYTES = 2 ** 20;
export const SUBJECTS = ["scan", "subgroup", "thomas", "pcr", "scalar-thomas", "cpu"] as const;

const LONGEST_TEXT = 400;
const MOST_ROWS = 400;

/** A report's text goes to terminals too, where a control character would be a command. */
const text = v.pipe(
  v.string(),
  v.maxLength(LONGEST_TEXT),
  v.check((value) => !/\p{Cc}/u.test(value), "it holds a control character"),
);
const count = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(2 ** 32));
const duration = v.pipe(v.number(), v.minValue(0), v.maxValue(1e12));
const positive = v.pipe(duration, v.minValue(1e-16));
const backend = v.picklist(["cpu", "gpu"]);

function listOf<T extends v.GenericSchema>(item: T): v.GenericSchema<v.InferInput<T>[], v.InferOutput<T>[]> {
  return v.pipe(v.array(item), v.maxLength(MOST_ROWS));
}

const timing = v.pipe(
  v.strictObject({ median: positive, least: positive, most: positive, runs: count }),
  v.check(
    ({ median, least, most }) => least <= median && median <= most,
    "its median lies outside its range",
  ),
);

/** The largest error of the timed runs relative to the solution, null if one failed, and the error allowed. */
const accuracy = { error: v.nullable(v.pipe(v.number(), v.finite(), v.minValue(0))), limit: positive };

const throughput = v.strictObject({
  subject: v.picklist(SUBJECTS),
  precision: v.picklist(["single", "double"]),
  kernel: text,
  nodes: count,
  windows: count,
  steps: count,
  /** A sweep without its transfers, by the host's clock and by the device's. */
  time: timing,
  deviceTime: v.nullable(timing),
  ...accuracy,
});

const entry = v.strictObject({
  method: v.picklist(["sequential", "parareal"]),
  backend,
  kernel: text,
  iterations: v.nullable(count),
  time: timing,
  /** What is left of `time` without the waits for the device or the workers. Not in version 1. */
  hostTime: v.optional(timing),
  /** Medians. What they leave of `time` is set-up. */
  split: v.strictObject({ fine: duration, coarse: duration, transfer: duration }),
  ...accuracy,
});

const race = v.strictObject({
  /** Version 1 raced the first two. */
  problem: v.picklist(["paper-b", "long-run", "driven-rod", "radiating-rod", "driven-plate"]),
  /** On a plane, in each direction. */
  elements: count,
  steps: count,
  windows: count,
  tolerance: positive,
  entries: listOf(entry),
});

/** Parareal on the race of the driven rod, or in version 1 of the long run, cut into so many windows. */
const scaling = v.strictObject({
  backend,
  windows: count,
  iterations: count,
  time: timing,
  model: v.strictObject({ setup: duration, fine: positive, coarse: duration }),
  ...accuracy,
});

const reportSchema = v.strictObject({
  kind: v.literal(REPORT_KIND),
  version: v.picklist([1, REPORT_VERSION]),
  status: v.picklist(["complete", "cancelled"]),
  effort: v.picklist(EFFORTS),
  createdAt: v.pipe(v.string(), v.isoTimestamp()),
  packageVersion: text,
  machine: v.strictObject({
    runtime: text,
    cores: count,
    adapter: v.nullable(
      v.strictObject({ vendor: text, architecture: text, description: text, software: v.boolean() }),
    ),
  }),
  /** The race that gives the score: the whole driven rod, on every machine. Not in version 1. */
  scored: v.optional(race),
  throughput: listOf(throughput),
  races: v.pipe(v.array(race), v.maxLength(2)),
  scaling: listOf(scaling),
  /** One run on a plane, on finer and finer meshes. Not in version 1. */
  planes: v.optional(listOf(race)),
  /** What was left out, and why. */
  notes: listOf(text),
});

/** Times are in milliseconds. */
export type Report = v.InferOutput<typeof reportSchema>;
export type Machine = Report["machine"];
export type Throughput = Report["throughput"][number];
export type Race = Report["races"][number];
export type Entry = Race["entries"][number];
export type ScalingPoint = Report["scaling"][number];
export type Accuracy = Pick<Entry, "error" | "limit">;

/** A driver's or an error's words, in the form that a report can hold. */
export function reportText(words: string): string {
  return words.replace(/[\p{Cc}\s]+/gu, " ").slice(0, LONGEST_TEXT);
}

/** The worst of several runs' errors. */
export function accuracyOf(errors: number[], limit: number): Accuracy {
  const error = Math.max(...errors);
  return { error: Number.isFinite(error) ? error : null, limit };
}

export function isAccurate({ error, limit }: Accuracy): boolean {
  return error !== null && error <= limit;
}

/** The checked report in a file. Throws an InputError that names the line or the field. */
export function readReport(content: FileContent): Report {
  const document = readJson(content, REPORT_BYTES);
  const { kind, version } = Object(document);
  if (kind !== REPORT_KIND)
    throw new InputError(
      "",
      "this is not a benchmark report. Save one from the Benchmark view or `parareal bench`.",
    );
  if (typeof version === "number" && version > REPORT_VERSION) {
    const detail = `the report has version ${version}, and this program reads up to version ${REPORT_VERSION}. Update parareal-webgpu.`;
    throw new InputError("version", detail);
  }
  const { success, output, issues } = v.safeParse(reportSchema, document, { abortEarly: true });
  if (success) return output;
  const [issue] = issues;
  throw new InputError(
    reportText(v.getDotPath(issue) ?? ""),
    `${reportText(faultOf(issue))}. The report is damaged.`,
  );
}

function faultOf({ type, expected, received, message }: v.BaseIssue<unknown>): string {
  if (type === "check") return message;
  if (expected === "never") return "a report has no such field";
  if (received === "undefined") return "the field is missing";
  return `expected ${expected ?? type.replace("_", " ")}, but found ${received.slice(0, 60)}`;
}
