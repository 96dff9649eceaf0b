import { InputError } from "../errors.ts";
import { HIGHEST_ORDER } from "../numerics/bdf.ts";
import { LIMITS } from "../problem/limits.ts";
import { RELAXATIONS, UPDATES } from "../problem/schema.ts";
import { got, readStabilityFunction } from "../problem/stability-function.ts";
import { COARSE_NAMES, type Coarse } from "./coarse-factor.ts";
import { MOST_POLES } from "./fitted-rate.ts";
import type { Scheme } from "./scheme.ts";

/** A scheme as a caller gives it. */
export type SchemeInput = Omit<Scheme, "order"> & { order?: number };

export function readScheme(input: SchemeInput): Scheme {
  if (typeof input !== "object" || input === null) {
    throw new InputError("", "Give an object with coarse, update and stepsPerWindow.");
  }
  const { coarseSteps, relaxation, poles } = input;
  const coarse = readCoarse(input.coarse);
  if (poles !== undefined && coarse !== "fitted")
    throw new InputError("poles", "Only the fitted propagator has poles to choose.");
  const order = readWhole("order", input.order ?? 2, 1, HIGHEST_ORDER);
  return {
    coarse,
    update: readChoice("update", input.update, UPDATES),
    order,
    stepsPerWindow: readWhole("stepsPerWindow", input.stepsPerWindow, order, LIMITS.steps),
    ...(coarseSteps !== undefined && {
      coarseSteps: readWhole("coarseSteps", coarseSteps, 1, LIMITS.coarseSteps),
    }),
    ...(relaxation !== undefined && { relaxation: readChoice("relaxation", relaxation, RELAXATIONS) }),
    ...(poles !== undefined && { poles: readWhole("poles", poles, 2, MOST_POLES) }),
  };
}

export function readCoarse(coarse: unknown): Coarse {
  if (typeof coarse !== "object" || coarse === null) return readChoice("coarse", coarse, COARSE_NAMES);
  return readStabilityFunction("coarse", coarse);
}

/** One of `choices`, in any letter case. */
export function readChoice<Name extends string>(
  field: string,
  value: unknown,
  choices: readonly Name[],
): Name {
  const wanted = typeof value === "string" ? value.trim().toLowerCase() : null;
  const choice = choices.find((name) => name.toLowerCase() === wanted);
  if (choice === undefined) throw new InputError(field, `Choose one of ${choices.join(", ")}${got(value)}.`);
  return choice;
}

export function readWhole(field: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(field, `Give a whole number from ${least} to ${most}${got(value)}.`);
}

/** z or s. */
export function readMode(field: string, value: unknown): number {
  if (typeof value === "number" && value >= 1e-15 && value <= 1e15) return value;
  throw new InputError(field, `Give a number from 1e-15 to 1e15${got(value)}.`);
}
