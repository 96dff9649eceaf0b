import { InputError } from "../errors.ts";
import { trimmed } from "../numerics/polynomial.ts";
import { sectionError } from "../numerics/sections.ts";
import { growingMode, inconsistency, phiNumerators, type RationalFunction } from "../numerics/stability.ts";

/** Within these, no polynomial overflows on the range of s that the theory searches. */
const HIGHEST_DEGREE = 12;
const [SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT] = [1e-30, 1e30];
/** The most by which the step that is taken may differ from R. */
const LARGEST_STEP_ERROR = 1e-6;

/** A user's own R(s), as the theory and a spec both take it. */
export function readStabilityFunction(
  field: string,
  given: Partial<Record<keyof RationalFunction, unknown>>,
): RationalFunction {
  const numerator = readCoefficients(`${field}.numerator`, given.numerator);
  const denominator = readCoefficients(`${field}.denominator`, given.denominator);
  if (denominator[0] === 0)
    throw new InputError(
      `${field}.denominator`,
      "R(0) is undefined. Give the constant term first, and not 0.",
    );
  return { numerator, denominator };
}

/** The theory analyses any R, but a run needs one that is consistent and stable. */
export function checkRunnable(field: string, given: RationalFunction): void {
  const stability = readStabilityFunction(field, given);
  const refuse = (fault: string | null, fix: string): void => {
    if (fault) throw new InputError(field, `${fault} ${fix}.`);
  };
  refuse(
    inconsistency(stability),
    "R(s) stands for exp(-s), with its coefficients from the constant term up: backward Euler is [1] over [1, 1]",
  );
  refuse(
    growingMode(stability),
    "A coarse step must damp every mode, so |R(s)| must be below 1 for all s > 0",
  );
  const isAccurate =
    sectionError(trimmed(phiNumerators(stability)[0]), stability.denominator) <= LARGEST_STEP_ERROR;
  refuse(
    isAccurate ? null : "float64 cannot take a step with this R accurately.",
    "Lower its degree, or bring its poles nearer in size",
  );
}

function readCoefficients(field: string, list: unknown): number[] {
  if (!Array.isArray(list) || list.length === 0 || list.length > HIGHEST_DEGREE + 1)
    throw new InputError(field, `Give 1 to ${HIGHEST_DEGREE + 1} coefficients, from the constant term up.`);
  return Array.from(list, (value, power) => {
    const size = typeof value === "number" ? Math.abs(value) : Number.NaN;
    if (size === 0 || (size >= SMALLEST_COEFFICIENT && size <= LARGEST_COEFFICIENT)) return value;
    const allowed = `0 or a number of size ${SMALLEST_COEFFICIENT} to ${LARGEST_COEFFICIENT}`;
    throw new InputError(field, `The coefficient of s^${power} must be ${allowed}${got(value)}.`);
  });
}

/** The end of a refusal, with the value that was given. */
export function got(value: unknown): string {
  if (typeof value === "string") return `, not ${JSON.stringify(value.slice(0, 40))}`;
  return typeof value === "number" ? `, not ${value}` : "";
}
