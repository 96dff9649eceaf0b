import { NAME, nameFault } from "../../../formula/names.ts";
import type { TableSpec } from "../../../problem/tables/schema.ts";
import { namesIn, renameIn } from "../species-edits.ts";
import { type Edits, valueAt, type WrittenSpec } from "../written-spec.ts";

export const TABLES = "problem.tables";
/** The keys under which a spec's texts are no formulas. */
const NOT_FORMULAS = ["tables", "parameters", "paint", "type", "geometry", "periodic", "scheme", "sampling"];
/** A name is typed into formulas, so a suggested one is short. */
const LONGEST_SUGGESTION = 16;

/** A link's pending edits may hold anything, so only what has points is listed. */
export function tablesIn(spec: WrittenSpec): [name: string, table: TableSpec][] {
  return Object.entries((valueAt(spec, TABLES) ?? {}) as Record<string, TableSpec>).filter(
    ([, table]) =>
      Array.isArray(table?.points) && table.points.length > 1 && table.points.every(Array.isArray),
  );
}

/** Why a table cannot take this name, if it cannot. */
export function tableNameClash(spec: WrittenSpec, name: string): string | undefined {
  if (valueAt(spec, `${TABLES}.${name}`)) return `another table is called ${name}`;
  if (valueAt(spec, `problem.parameters.${name}`) !== undefined) return `${name} is a parameter`;
  const variables = ["y", ...namesIn(spec).flatMap((species) => [species, `${species}_x`])];
  return variables.includes(name) ? `${name} is a variable` : nameFault(name);
}

/** The first word of one of the `hints` that can be a name, numbered if it is taken. */
export function suggestName(spec: WrittenSpec, hints: string[]): string {
  // NFKC would split the Thai and Lao vowel "am", which keyboards type as one letter.
  const plain = (hint: string): string => hint.replace(/[^\u0e33\u0eb3]+/g, (part) => part.normalize("NFKC"));
  const words = hints.map((hint) => NAME.exec(plain(hint))?.[0].slice(0, LONGEST_SUGGESTION));
  const stem = words.find((word) => word && !nameFault(word)) ?? "data";
  let name = stem;
  for (let number = 2; tableNameClash(spec, name); number++) name = `${stem}_${number}`;
  return name;
}

export function removeTable(spec: WrittenSpec, name: string): Edits {
  const others = tablesIn(spec).filter(([other]) => other !== name);
  return { [TABLES]: others.length > 0 ? Object.fromEntries(others) : null };
}

/** Also in every formula. */
export function renameTable(spec: WrittenSpec, old: string, name: string): Edits {
  const tables = tablesIn(spec).map(([own, table]) => [own === old ? name : own, table]);
  const changed = formulasIn(spec)
    .map(([path, formula]) => [path, renameIn(formula, old, name), formula])
    .filter(([, renamed, formula]) => renamed !== formula);
  return { [TABLES]: Object.fromEntries(tables), ...Object.fromEntries(changed) };
}

export function isTableUsed(spec: WrittenSpec, name: string): boolean {
  return formulasIn(spec).some(([, formula]) => renameIn(formula, name, "") !== formula);
}

function formulasIn(spec: WrittenSpec): [path: string, formula: string][] {
  const within = (path: string, node: unknown): [string, string][] => {
    if (typeof node === "string") return [[path, node]];
    if (typeof node !== "object" || node === null || Array.isArray(node)) return [];
    return Object.entries(node)
      .filter(([key]) => path === "problem.species" || !NOT_FORMULAS.includes(key))
      .flatMap(([key, inner]) => within(`${path}.${key}`, inner));
  };
  return ["problem", "grid"].flatMap((section) => within(section, spec[section]));
}
