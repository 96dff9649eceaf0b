/** The files of `run`: which they are, where they go, and when they are written. */
import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.ts";
import { isPlane } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import type { Result } from "../run/result.ts";
import type { Chunks } from "../studies/chunks.ts";
import { jsonChunks } from "../studies/json.ts";
import { endStateCsv, historyCsv, probesCsv, snapshotsCsv } from "../studies/result-csv.ts";
import { endStateNpy, snapshotsNpy } from "../studies/result-npy.ts";
import type { Yielder } from "../yielder.ts";
import { type Claims, type Destination, makeFolder, within } from "./destination.ts";
import { findLeftovers } from "./leftovers.ts";
import { type OutputFile, save } from "./save.ts";
import { warn } from "./terminal.ts";

export interface FileOptions {
  json?: boolean;
  out?: string;
  snapshots?: string;
  probes?: string;
  saveSpec?: string;
}

interface Format {
  /** Every run has the file, if this is left out. */
  isAsked?: (spec: Spec) => boolean;
  /** Undefined if the run ended without recording them. */
  contents: (result: Result) => Chunks | undefined;
}

const hasTimes = ({ output }: Spec): boolean => Boolean(output?.times?.length);

const FORMATS: Record<string, Format> = {
  "solution.csv": { contents: endStateCsv },
  "solution.npy": { isAsked: ({ problem }) => isPlane(problem), contents: endStateNpy },
  "history.csv": { contents: ({ iterations }) => historyCsv(iterations) },
  "snapshots.csv": {
    isAsked: hasTimes,
    contents: (result) => result.snapshots && snapshotsCsv(result, result.snapshots),
  },
  "snapshots.npy": {
    isAsked: (spec) => hasTimes(spec) && isPlane(spec.problem),
    contents: (result) => result.snapshots && snapshotsNpy(result, result.snapshots),
  },
  "probes.csv": {
    isAsked: ({ output }) => Boolean(output?.probes?.length),
    contents: ({ probes }) => probes && probesCsv(probes),
  },
  // It comes last, so that a later run can tell by its time whether the others were changed since.
  "result.json": { contents: jsonChunks },
};

/** The grid of a trial that was cut short is nothing to repeat. */
const SAVED_SPEC: Format = {
  contents: ({ status, spec }) => (status === "cancelled" ? undefined : jsonChunks(spec)),
};

/** The options that write one table alone, with the field of `output` that each needs. */
const TABLE_OPTIONS = [
  { option: "snapshots", field: "times", example: "[0.5,1]" },
  { option: "probes", field: "probes", example: "[0.25]" },
] as const;

export class RunFiles {
  readonly planned: { name: string; destination: Destination }[] = [];
  private readonly folder: string | undefined;
  private readonly claims: Claims;

  /** Call before the work, so that a bad option does not cost its result. `claims` holds the run's inputs. */
  constructor(spec: Spec, options: FileOptions, claims: Claims) {
    const { out, json } = options;
    this.folder = out;
    this.claims = claims;
    const isAsked = (name: string): boolean => FORMATS[name].isAsked?.(spec) ?? true;
    const wanted = Object.keys(FORMATS)
      .filter(isAsked)
      .flatMap((name) => (out === undefined ? [] : [{ name, option: "out", path: within(out, name) }]));
    for (const { option, field, example } of TABLE_OPTIONS) {
      const [name, path] = [`${option}.csv`, options[option]];
      if (path === undefined) continue;
      const fix = `Add output.${field}, as with --set output.${field}=${example}`;
      if (!isAsked(name)) throw new InputError(option, `the spec asks for none. ${fix}.`);
      wanted.push({ name, option, path });
    }
    if (options.saveSpec !== undefined)
      wanted.push({ name: "spec", option: "saveSpec", path: options.saveSpec });
    // The folders come first, since one may take the name of another option's file.
    for (const { option, path } of wanted)
      makeFolder(option === "out" ? (out as string) : dirname(path), option);
    if (json) claims.printed("result.json", "json");
    for (const { name, option, path } of wanted)
      this.planned.push({ name, destination: claims.output(path, option, name) });
  }

  /** Returns the paths that were written. */
  async write(result: Result, yielder: Yielder): Promise<string[]> {
    if (this.planned.length === 0) return [];
    if (result.iterations.length === 0) {
      warn(["The run ended before its first iterate, so no file was written."]);
      return [];
    }
    const outputs: OutputFile[] = [];
    for (const { name, destination } of this.planned) {
      const contents = (FORMATS[name] ?? SAVED_SPEC).contents(result);
      if (contents) outputs.push([destination, contents]);
      else warn([`The run ended without recording its output, so ${destination.path} was not written.`]);
    }
    const unwritten = this.planned.filter(
      ({ destination }) => !outputs.some(([written]) => written === destination),
    );
    const isFree = (path: string): boolean =>
      !this.claims.has(path) || unwritten.some(({ destination }) => destination.path === path);
    const leftovers =
      this.folder === undefined ? [] : await findLeftovers(this.folder, isFree, yielder.signal);
    await save(outputs, yielder, () => {
      for (const { path, isOurs } of leftovers) {
        if (!(isOurs && remove(path))) warn([`${path} is not from this run, and was left as it is.`]);
      }
    });
    return [...new Set(outputs.flatMap(([{ kind, path }]) => (kind === "standard output" ? [] : path)))];
  }
}

/** Returns whether it could. */
function remove(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch {
    return false;
  }
}
