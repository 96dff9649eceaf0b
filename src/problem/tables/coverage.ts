/** Whether tables cover the arguments that formulas give them, and what to say where one does not. */
import { InputError } from "../../errors.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import { boundsOf, findMiss, type Miss } from "../../formula/table.ts";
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

/** The two halves of a message. `place` follows the argument, as in " at t = 2". */
export function describeMiss({ table, argument }: Miss, place: string): { cause: string; remedy: string } {
  const { first, last } = boundsOf(table);
  const isClose = [first, last].some((end) => brief(end) === brief(argument));
  const [shown, from, to] = [argument, first, last].map(isClose ? String : brief);
  return {
    cause: `table ${table.name} runs from ${from} to ${to}, but its argument reaches ${shown}${place}`,
    remedy: `Extend the table, or set problem.tables.${table.name}.outside to "hold" or "repeat"`,
  };
}

/** Names the table that a failed step ran past, if `retry` passes once tables hold their end values. */
export function missingTableData(retry: () => boolean, place: string): string | null {
  const miss = findMiss(retry);
  if (!miss) return null;
  const { cause, remedy } = describeMiss(miss, place);
  return `The ${cause}. ${remedy}.`;
}

/** Refuses an argument in x and t alone that leaves its table. One that holds a species is known only later. */
export function checkCoverage({ problem }: Spec): void {
  if (!problem.tables) return;
  for (const [index, species] of speciesOf(problem).entries()) {
    for (const [key, formula] of Object.entries(parseFormulas(problem, index))) {
      const path = species.pathOf(key as Parameters<typeof species.pathOf>[0]);
      const field = PLANE_SIDES.some((side) => side === key) ? `${path}.value` : path;
      for (const use of formula ? usesIn(formula) : []) {
        if (!dependsOnState(use.reached)) checkUse(use, spansOf(problem, key), field);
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
    const { cause, remedy } = describeMiss(miss, " at the start");
    throw new InputError(error.field, `the ${cause}. ${remedy}.`);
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
  table: Miss["table"];
  reached: Expression;
}

const NOT_REACHED = number(Number.NaN);

const usesIn = bottomUp<Use[]>((node, parts) => {
  let uses = parts.flat();
  if (node.kind === "lookup" && node.table.outside === "error") {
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

function checkUse({ table, reached }: Use, spans: Spans, field: string): void {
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
  for (const [sample, argument] of found.entries()) {
    const distance = Math.max(first - argument, argument - last);
    if (distance > furthest) [worst, furthest] = [sample, distance];
  }
  if (worst < 0) return;
  const place = used.map((name, axis) => `${name} = ${brief(inputs[axis][worst])}`).join(", ");
  const { cause, remedy } = describeMiss({ table, argument: found[worst] }, place && ` at ${place}`);
  throw new InputError(field, `the ${cause}. ${remedy}.`);
}
