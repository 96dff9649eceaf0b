import { nameFault } from "../../formula/names.ts";
import { tokenise } from "../../formula/tokens.ts";
import { isOtherForm } from "../../formula/unicode-forms.ts";
import type { Draft } from "./draft.ts";
import { type Edits, valueAt, type WrittenSpec } from "./written-spec.ts";

const SPECIES = "problem.species";
const FIXED_AT_ZERO = { type: "dirichlet", value: "0" };

/** The fields that a species may set for itself, and what each means when nobody sets it. */
const UNSET: Record<string, unknown> = {
  initial: undefined,
  capacity: undefined,
  diffusion: "1",
  advection: "0",
  flux: undefined,
  reaction: "0",
  source: "0",
  exact: undefined,
  left: FIXED_AT_ZERO,
  right: FIXED_AT_ZERO,
  bottom: FIXED_AT_ZERO,
  top: FIXED_AT_ZERO,
  paint: undefined,
};

type Fields = Record<string, unknown>;

/** The species' own fields by name. A problem that lists none has one, called u. */
function ownFields(spec: WrittenSpec): [name: string, fields: Fields][] {
  return Object.entries((valueAt(spec, SPECIES) ?? { u: {} }) as Record<string, Fields>);
}

export function namesIn(spec: WrittenSpec): string[] {
  return ownFields(spec).map(([name]) => name);
}

/** The problem's value of a field, which the species inherit, if it says anything. */
function sharedValue(spec: WrittenSpec, field: string): unknown {
  const value = valueAt(spec, `problem.${field}`);
  return JSON.stringify(value) === JSON.stringify(UNSET[field]) ? undefined : value;
}

/** Every species with all that it inherits written out. */
function resolved(spec: WrittenSpec): [name: string, fields: Fields][] {
  const shared = Object.keys(UNSET)
    .map((field) => [field, sharedValue(spec, field)])
    .filter(([, value]) => value !== undefined);
  return ownFields(spec).map(([name, own]) => [name, { ...Object.fromEntries(shared), ...own }]);
}

/** Puts these species in place of the problem's. A lone u becomes a plain scalar problem again. */
function replaceAll(species: [name: string, fields: Fields][]): Edits {
  const isScalar = species.length === 1 && species[0][0] === "u";
  const shared = Object.keys(UNSET).map((field) => [
    `problem.${field}`,
    (isScalar && species[0][1][field]) || null,
  ]);
  return { ...Object.fromEntries(shared), [SPECIES]: isScalar ? null : Object.fromEntries(species) };
}

export function addSpecies(spec: WrittenSpec, parameters: string[]): Edits {
  const name = [..."vwuzpqrsmn", ...Array.from({ length: 99 }, (_, i) => `u${i + 1}`)].find(
    (candidate) => !nameClash(candidate, namesIn(spec), parameters),
  );
  return replaceAll([...resolved(spec), [name ?? "v", { initial: "0" }]]);
}

export function removeSpecies(spec: WrittenSpec, index: number): Edits {
  return replaceAll(resolved(spec).toSpliced(index, 1));
}

/** Also in every formula. */
export function renameSpecies(spec: WrittenSpec, index: number, name: string): Edits {
  const old = namesIn(spec)[index];
  const renamed = (fields: Fields): Fields =>
    Object.fromEntries(
      Object.entries(fields).map(([field, value]) => {
        if (typeof value === "object" && !Array.isArray(value)) return [field, renamed(value as Fields)];
        return [field, field !== "type" && typeof value === "string" ? renameIn(value, old, name) : value];
      }),
    );
  return replaceAll(resolved(spec).map(([own, fields], i) => [i === index ? name : own, renamed(fields)]));
}

/** Why a species cannot take this name beside the others, if it cannot. */
export function nameClash(name: string, others: string[], parameters: string[]): string | undefined {
  const spellings = (species: string): string[] => [species, `${species}_x`];
  if (spellings(name).some((word) => others.flatMap(spellings).includes(word)))
    return `another species has the name ${name}, or it is a gradient’s`;
  const parameter = spellings(name).find((word) => parameters.includes(word));
  return parameter ? `${parameter} is a parameter` : nameFault(name);
}

export function renameIn(formula: string, old: string, name: string): string {
  try {
    return tokenise(formula, "").reduceRight((text, { kind, text: typed, start, end }) => {
      const word = isOtherForm(typed, old) ? old : isOtherForm(typed, `${old}_x`) ? `${old}_x` : typed;
      if (kind !== "name" || (word !== old && word !== `${old}_x`)) return text;
      // Without a gap, "2u" would become the number "2e1" for a species called e1.
      const gap = /^e\d*$/i.test(name) && /[\d.]/.test(text[start - 1] ?? "") ? " " : "";
      return text.slice(0, start) + gap + name + word.slice(old.length) + text.slice(end);
    }, formula);
  } catch {
    // A formula that cannot be read has its own message beside it, and stays as typed.
    return formula;
  }
}

/**
 * The draft as one species sees it, so that the form of a scalar problem serves for each species:
 * `problem.reaction` reads what the species has or inherits, and writes for it alone.
 */
export function speciesDraft(draft: Draft, name: string): Draft {
  const { contents, fault } = draft;
  if (!valueAt(contents, SPECIES)) return draft;
  const own = `${SPECIES}.${name}`;
  const fieldOf = (path: string): string | undefined =>
    Object.keys(UNSET).find((field) => `${path}.`.startsWith(`problem.${field}.`));
  const ownPath = (path: string): string => (fieldOf(path) ? path.replace("problem", () => own) : path);
  const inherits = (path: string, species = name): boolean => {
    const field = fieldOf(path);
    return field !== undefined && valueAt(contents, `${SPECIES}.${species}.${field}`) === undefined;
  };

  /** Gives each heir its own copy of a shared field, so that an edit changes one species only. */
  const unshare = (path: string): Edits => {
    const field = fieldOf(path) ?? "";
    const value = sharedValue(contents, field);
    if (!field || value === undefined) return {};
    const heirs = namesIn(contents).filter((species) => inherits(path, species));
    const copies = heirs.map((species) => [`${SPECIES}.${species}.${field}`, value]);
    return { ...Object.fromEntries(copies), [`problem.${field}`]: null };
  };

  return {
    ...draft,
    fault: fault?.field?.startsWith(`${own}.`)
      ? { ...fault, field: fault.field.replace(own, "problem") }
      : fault,
    text: (path, blank) => draft.text(inherits(path) ? path : ownPath(path), blank),
    edit: (edits) =>
      draft.edit(
        Object.assign(
          {},
          ...Object.keys(edits).map(unshare),
          ...Object.entries(edits).map(([path, value]) => ({ [ownPath(path)]: value })),
        ),
      ),
  };
}
