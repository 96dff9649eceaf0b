/** Where a path that is to be written really leads, found before the work so that a bad one costs no result. */
import {
  accessSync,
  type BigIntStats,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../errors.ts";
import { reasonOf } from "./files.ts";

export const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

/** On these systems, names that differ in letter case or in Unicode form are as a rule one file. */
const FOLDS_NAMES = process.platform === "darwin" || process.platform === "win32";
const DESCRIPTOR = /^\/(?:dev|proc\/\d+)\/fd\/(\d+)$/;

export interface Destination {
  /** As the user gave it. */
  path: string;
  /** With every link followed. */
  target: string;
  /** A file is replaced whole. The others are written to as they are; a descriptor is named as /dev/fd/3 is. */
  kind: "file" | "standard output" | "pipe" | "descriptor" | "device";
  /** The same for every name of one file. A device has none, as it can take any number of writers. */
  identity: string | undefined;
}

/** The files that a command reads and writes, each of which may serve one purpose. */
export class Claims {
  private readonly purposes = new Map<string | undefined, { contents?: string; description: string }>();

  /** A path or a descriptor that was read. */
  input(source: string | number, description: string): void {
    const identity = identityOf(source);
    if (identity) this.purposes.set(identity, { description });
  }

  /** Standard output is to hold these `contents`. */
  printed(contents: string, option: string): void {
    const identity = identityOf(STANDARD_OUTPUT);
    if (identity)
      this.purposes.set(identity, { contents, description: `standard output, which --${option} takes` });
  }

  /** Throws an InputError that blames `option`. Two options may name one file if they have the same `contents`. */
  output(path: string, option: string, contents: string = basename(path)): Destination {
    let destination: Destination;
    try {
      destination = locate(path);
    } catch (error) {
      throw new InputError(option, `cannot write "${path}": ${reasonOf(error)}.`);
    }
    const { identity } = destination;
    const rival = this.purposes.get(identity);
    if (rival && rival.contents !== contents)
      throw new InputError(option, `"${path}" would overwrite ${rival.description}. Choose another name.`);
    if (identity)
      this.purposes.set(identity, { contents, description: `"${path}", which --${option} writes` });
    return destination;
  }

  has(path: string): boolean {
    return this.purposes.has(identityOf(path));
  }
}

/** Throws an InputError that blames `option`. */
export function makeFolder(folder: string, option: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(option, `cannot use "${folder}" as a folder to write in: ${reasonOf(error)}.`);
  }
}

/** Unlike `join`, it leaves ".." to the system, for which "link/.." is the folder above the link's target. */
export function within(folder: string, name: string): string {
  return folder.includes("..") ? `${folder}${folder.endsWith(sep) ? "" : sep}${name}` : join(folder, name);
}

function locate(path: string): Destination {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (stats?.isDirectory() || path === "" || path.endsWith("/") || path.endsWith(sep))
    throw new Error("it is a folder. Give a file's name");
  const target = followLinks(path);
  const identity = stats ? identify(stats) : FOLDS_NAMES ? target.normalize().toLowerCase() : target;
  const as = (kind: Destination["kind"]): Destination => ({ path, target, kind, identity });
  if (identity && identity === identityOf(STANDARD_OUTPUT)) return as("standard output");
  if (DESCRIPTOR.test(target)) {
    if (stats?.isFIFO()) return as("pipe");
    // A number that the caller did not open may be one of the event loop's.
    if (stats?.isFile() || stats?.isSocket() || stats?.isCharacterDevice()) return as("descriptor");
    throw new Error("that descriptor is not open");
  }
  if (stats?.isSocket()) throw new Error("it is a socket");
  if (stats) accessSync(target, constants.W_OK);
  if (stats && !stats.isFile()) return as(stats.isFIFO() ? "pipe" : "device");
  accessSync(dirname(target), constants.W_OK);
  return as("file");
}

/** Unlike `realpath`, it follows a link to a file that is still to be made, and stops at a descriptor. */
function followLinks(path: string): string {
  const folder = realpathSync.native(dirname(path));
  const place = join(folder, basename(path));
  if (DESCRIPTOR.test(place) || !lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
  const next = readlinkSync(place);
  return followLinks(isAbsolute(next) ? next : folder + sep + next);
}

function identityOf(file: string | number): string | undefined {
  try {
    return identify(
      typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true }),
    );
  } catch {
    return undefined;
  }
}

/** Some file systems number no files. */
function identify(stats: BigIntStats): string | undefined {
  return stats.isCharacterDevice() || !stats.ino ? undefined : `${stats.dev}:${stats.ino}`;
}
