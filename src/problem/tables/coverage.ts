/** Whether tables cover the arguments that formulas give them, and what to say where one does not. */
import { InputError } from "../../errors.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import { boundsOf, findMiss, type Miss, type Table } from "../../formula/table.ts";
import { bottomUp, choice, dependsOn, dependsOnState, type Expression, number } from "../../formula/tree.ts";
import { brief } from "../limits.ts";
import { intervalsOf } from "../plane.ts";
import type { Spec } from "../spec.ts";
import { PLANE_SIDES, type PlaneSide, parseFormulas, speciesOf } from "../species.ts";

/** Intervals along the one variable of an argument, or along each of several. What slips between fails its step. */
const SAMPLES_ALONE = 1024;
const SAMPLES_EACH = 64;
/** Shared branches of nested choices could double the list of uses at every level. */
const MOST_USES = 64;

/** An end's value may stand in for this share of a table's length, or for one of its intervals. */
const SHORT_WAY = 0.1;

/** A sentence and its remedy, to follow "the". `place` follows the argument, as in " at t = 2". */
function describeMiss({ table, argument }: Miss, place: string): string {
  const { first, last } = boundsOf(table);
  const isClose = [first, last].some((end) => brief(end) === brief(argument));
  const [shown, from, to] = [argument, first, last].map(isClose ? String : brief);
  const intervals = table.arguments.length - 1;
  const isNear =
    Math.max(first - argument, argument - last) <= (last - first) * Math.max(SHORT_WAY, 1 / intervals);
  const outside = `problem.tables.${table.name}.outside`;
  const remedy = isNear
    ? `set ${outside} to "hold" or "repeat"`
    : `check that it is in the units of its argument. If it is one period of a cycle, set ${outside} to "repeat"`;
  return `table ${table.name} runs from ${from} to ${to}, but its argument reaches ${shown}${place}. Extend the table, or ${remedy}.`;
}

/** For a table that has no value at all where a formula asks for them. */
function describeStray({ table, least, most }: Reach): string {
  const { first, last } = boundsOf(table);
  const isUnixTime = first > 1e8 && most < first / 2;
  const remedy = isUnixTime
    ? 'If the table is in Unix time, which counts from 1970, read its file with "dates": "unix"'
    : "Check the table's columns and units";
  const [from, to] = [first, last].map(brief(first) === brief(last) || isUnixTime ? String : brief);
  return `table ${table.name} runs from ${from} to ${to}, but its argument runs from ${brief(least)} to ${brief(most)}, wholly outside it. ${remedy}, or shift the argument by ${first - least} to start at its first point`;
}

/** Names the table that a failed step ran past, if `retry` passes once tables hold their end values. */
export function missingTableData(retry: () => boolean, place: string): string | null {
  const miss = findMiss(retry);
  return miss && `The ${describeMiss(miss, place)}`;
}

/** Refuses an argument in x and t alone that leaves its table. One that holds a species is known only later. */
export function checkCoverage({ problem }: Spec): void {
  for (const reach of reachesIn(problem, "error")) {
    if (isStray(reach)) throw new InputError(reach.field, `the ${describeStray(reach)}.`);
    if (reach.overrun) throw new InputError(reach.field, `the ${reach.overrun}`);
  }
}

/** Under "hold", a run that never meets a table gets one constant from it, which is seldom meant. */
export function coverageWarnings({ problem }: Spec): string[] {
  const reaches = [...reachesIn(problem, "hold")];
  const isMet = ({ table }: Reach): boolean =>
    reaches.some((other) => other.table.name === table.name && !isStray(other));
  const warnings = reaches
    .filter((reach) => !isMet(reach))
    .map((reach) => `In ${reach.field} only one end's value is used: the ${describeStray(reach)}.`);
  return [...new Set(warnings)];
}

/** How far each use of a table with this rule goes, where its argument is in x and t alone. */
function* reachesIn(problem: Spec["problem"], outside: Table["outside"]): Generator<Reach> {
  if (!Object.values(problem.tables ?? {}).some((table) => (table.outside ?? "error") === outside)) return;
  for (const [index, species] of speciesOf(problem).entries()) {
    for (const [key, formula] of Object.entries(parseFormulas(problem, index))) {
      const path = species.pathOf(key as Parameters<typeof species.pathOf>[0]);
      const field = PLANE_SIDES.some((side) => side === key) ? `${path}.value` : path;
      for (const use of formula ? usesIn(formula) : []) {
        if (use.table.outside === outside && !dependsOnState(use.reached))
          yield reachOf(use, spansOf(problem, key), field);
      }
    }
  }
}

/** `work`, with a clearer error if it fails only because the initial state lies outside a table. */
export function blamingTables<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const miss = error instanceof InputError && findMiss(() => passes(work));
    if (!miss) throw error;
    throw new InputError(error.field, `the ${describeMiss(miss, " at the start")}`);
  }
}

function passes(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/** A lookup's table, and its argument, which is NaN where a choice does not take the lookup. */
interface Use {
  table: Table;
  reached: Expression;
}

const NOT_REACHED = number(Number.NaN);

const usesIn = bottomUp<Use[]>((node, parts) => {
  let uses = parts.flat();
  if (node.kind === "lookup" && node.table.outside !== "repeat") {
    uses.push({ table: node.table, reached: node.argument });
  }
  const guarded = (condition: Expression, inYes: Use[], inNo: Use[]): Use[] => [
    ...parts[0],
    ...inYes.map(({ table, reached }) => ({ table, reached: choice(condition, reached, NOT_REACHED) })),
    ...inNo.map(({ table, reached }) => ({ table, reached: choice(condition, NOT_REACHED, reached) })),
  ];
  if (node.kind === "choice") uses = guarded(node.condition, parts[1], parts[2]);
  if (node.kind === "binary" && node.operator === "and") uses = guarded(node.left, parts[1], []);
  if (node.kind === "binary" && node.operator === "or") uses = guarded(node.left, [], parts[1]);
  return [...new Set(uses)].slice(0, MOST_USES);
});

type Spans = Record<"x" | "y" | "t", number[]>;

/** Where a field is taken: a side's value, only along that side. */
function spansOf(problem: Spec["problem"], key: string): Spans {
  const spans = intervalsOf(problem).map((interval, direction) => {
    const end = PLANE_SIDES.indexOf(key as PlaneSide) - 2 * direction;
    return end === 0 || end === 1 ? [interval[end], interval[end]] : interval;
  });
  return { x: spans[0], y: spans[1], t: [0, problem.endTime] };
}

/** The range of a use's argument. */
interface Reach {
  table: Table;
  field: string;
  least: number;
  most: number;
  /** Describes its furthest step outside the table, if it takes one. */
  overrun?: string;
}

function isStray({ table, least, most }: Reach): boolean {
  const { first, last } = boundsOf(table);
  return least < most && (most < first || least > last);
}

function reachOf({ table, reached }: Use, spans: Spans, field: string): Reach {
  const used = (["x", "y", "t"] as const).filter((name) => dependsOn(reached, name));
  const intervals = used.length > 1 ? SAMPLES_EACH : SAMPLES_ALONE;
  const found = new Float64Array((intervals + 1) ** used.length);
  const inputs = used.map((name, axis) => {
    const [from, to] = spans[name];
    const place = (sample: number): number => Math.floor(sample / (intervals + 1) ** axis) % (intervals + 1);
    return found.map((_, sample) => from + ((to - from) * place(sample)) / intervals);
  });
  arrayEvaluator([reached])(Object.fromEntries(used.map((name, axis) => [name, inputs[axis]])), [found]);

  const { first, last, endSlack } = boundsOf(table);
  let [worst, furthest] = [-1, endSlack];
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const [sample, argument] of found.entries()) {
    if (argument < least) least = argument;
    if (argument > most) most = argument;
    const distance = Math.max(first - argument, argument - last);
    if (distance > furthest) [worst, furthest] = [sample, distance];
  }
  if (worst < 0) return { table, field, least, most };
  const place = used.map((name, axis) => `${name} = ${brief(inputs[axis][worst])}`).join(", ");
  const overrun = describeMiss({ table, argument: found[worst] }, place && ` at ${place}`);
  return { table, field, least, most, overrun };
}
