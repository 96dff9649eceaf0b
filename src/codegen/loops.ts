import type { Code, Variable } from "./code.ts";
import { type Int, type IntLike, Real } from "./values.ts";

/** Adding this and taking it away rounds a tiny number to zero, and changes none above 1e-257. */
export const SNAP = 1e-274;
/** A recurrence that decays slowly would sit on subnormal numbers, so it is snapped this often. */
const NODES_PER_SNAP = 32;

/** A loop in blocks, after each of which tiny values of the `recurrences` become zero. */
export function forSnapping(
  code: Code,
  from: number,
  to: IntLike,
  recurrences: Variable<Real>[],
  body: (index: Int) => void,
): void {
  const next = code.variable(code.int(from));
  code.loop(() => {
    code.breakIf(next.value.is(">=", to));
    const blockEnd = next.value.plus(NODES_PER_SNAP);
    const end = blockEnd.is("<", to).selectInt(blockEnd, to);
    code.loop(() => {
      body(next.value);
      next.value = next.value.plus(1);
      code.breakIf(next.value.is(">=", end));
    });
    for (const variable of recurrences) variable.value = variable.value.plus(SNAP).minus(SNAP);
  });
}

/** A record of reals, held in variables so that a loop can move it on. */
export interface Carried<Values> {
  get(): Values;
  set(values: Values): void;
  /** The variables of the reals that `pick` finds in the record. */
  variablesOf(pick: (values: Values) => unknown): Variable<Real>[];
}

/** The reals may lie in nested arrays and records. Anything else keeps its first value, as must a constant 0. */
export function carry<Values extends object>(code: Code, first: Values): Carried<Values> {
  const variables = new Map<string, Variable<Real>>();
  mapReals(first, (real, path) => real.constant !== 0 && variables.set(path, code.variable(real)));
  const get = (): Values => mapReals(first, (real, path) => variables.get(path)?.value ?? real) as Values;
  return {
    get,
    set(values) {
      mapReals(values, (real, path) => {
        const variable = variables.get(path);
        if (variable) variable.value = real;
        else if (real.constant !== 0) throw new Error(`kernel tree: ${path} was 0 when its loop began`);
      });
    },
    variablesOf: (pick) =>
      [pick(mapReals(first, (_, path) => variables.get(path) ?? []) as Values)].flat(4) as Variable<Real>[],
  };
}

function mapReals(tree: unknown, change: (real: Real, path: string) => unknown, path = ""): unknown {
  if (tree instanceof Real) return change(tree, path);
  if (Array.isArray(tree)) return tree.map((part, index) => mapReals(part, change, `${path}/${index}`));
  if (typeof tree !== "object" || tree === null) return tree;
  return Object.fromEntries(
    Object.entries(tree).map(([key, part]) => [key, mapReals(part, change, `${path}/${key}`)]),
  );
}
