import * as v from "valibot";
import { InputError } from "../../errors.ts";
import { constantValue } from "../../formula/evaluate.ts";
import { parseFormula } from "../../formula/parse.ts";
import { RELAXATIONS, UPDATES } from "../../problem/schema.ts";
import { COARSE_NAMES } from "../../theory/coarse-factor.ts";
import { USUAL_POLES } from "../../theory/fitted-rate.ts";
import { readScheme } from "../../theory/input.ts";
import type { Scheme } from "../../theory/scheme.ts";

/** The stops of the slider for J: every short window, then steps of about a tenth. */
export const WINDOW_LENGTHS = [
  ...Array.from({ length: 19 }, (_, i) => i + 1),
  ...[1, 10].flatMap((scale) =>
    [20, 22, 25, 28, 32, 36, 40, 45, 50, 55, 60, 70, 80, 90, 100, 110, 120, 140, 160, 180].map(
      (J) => scale * J,
    ),
  ),
].filter((J) => J <= 1000);

const coefficients = v.pipe(v.string(), v.maxLength(1000));
const schema = v.object({
  coarse: v.picklist([...COARSE_NAMES, "custom"]),
  update: v.picklist(UPDATES),
  order: v.number(),
  stepsPerWindow: v.number(),
  coarseSteps: v.optional(v.number(), 1),
  relaxation: v.optional(v.picklist(RELAXATIONS), "F"),
  poles: v.optional(v.number(), USUAL_POLES),
  numerator: coefficients,
  denominator: coefficients,
});

/** What the controls hold. The coefficients are as typed, and count only for `custom`; the poles only for `fitted`. */
export type Choice = v.InferOutput<typeof schema>;

export const EXAMPLES = {
  "Radau IIA": { numerator: "1, -1/3", denominator: "1, 2/3, 1/6" },
  SDIRK: { numerator: "1, 1 - sqrt(2)", denominator: "1, 2 - sqrt(2), 3/2 - sqrt(2)" },
  Trapezoidal: { numerator: "1, -1/2", denominator: "1, 1/2" },
};

export const DEFAULT_CHOICE: Choice = {
  coarse: "lobatto2",
  update: "II",
  order: 2,
  stepsPerWindow: 10,
  coarseSteps: 1,
  relaxation: "F",
  poles: USUAL_POLES,
  ...EXAMPLES["Radau IIA"],
};

/** For a link. Half-typed coefficients pass, since their error is shown beside them. */
export function checkChoice(stored: unknown): Choice {
  const choice = v.parse(schema, stored);
  readScheme({ ...choice, coarse: "fitted" });
  return choice;
}

/** The scheme that the controls describe, or what is wrong with their coefficients. */
export function schemeOf(choice: Choice): Scheme | InputError {
  const read = (part: "numerator" | "denominator"): number[] =>
    coefficientsIn(`coarse.${part}`, choice[part]);
  try {
    const coarse =
      choice.coarse === "custom"
        ? { numerator: read("numerator"), denominator: read("denominator") }
        : choice.coarse;
    return readScheme({ ...choice, coarse, poles: coarse === "fitted" ? choice.poles : undefined });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Each is a formula without variables. Commas separate them; so do spaces, in a list that has no commas. */
function coefficientsIn(field: string, text: string): number[] {
  const entries = text.replace(/^[\s[]+|[\s\],;]+$/g, "").split(/[,;]/.test(text) ? /[,;]/ : /\s+/);
  return entries.map((entry) => {
    if (entry.trim() === "")
      throw new InputError(field, "A coefficient is missing. Write 0 for an absent power.");
    return constantValue(parseFormula(entry, { field, variables: [], parameters: {} }));
  });
}
