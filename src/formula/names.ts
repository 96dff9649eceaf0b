import { closest, listed, quote } from "./spelling.ts";
import type { Table } from "./table.ts";
import { describeUnknown, isUnknown, unknown, type Variable } from "./tree.ts";
import { spellingAmong } from "./unicode-forms.ts";

/** What a formula may refer to. */
export interface Scope {
  /** The formula's place in the spec, for messages. */
  field: string;
  variables: readonly Variable[];
  parameters: Readonly<Record<string, number>>;
  tables?: Readonly<Record<string, Table>>;
  /** The species' names, in order. A problem without any has one, called u. */
  species?: readonly string[];
  /** What the user calls x here, if not "x". */
  coordinate?: string;
}

const FUNCTIONS: readonly string[] =
  "sin cos tan atan sinh cosh tanh sech exp log log10 sqrt abs sign floor min max pow heaviside erf erfc".split(
    " ",
  );

const ALIASES = new Map([
  ["ln", "log"],
  ["arctan", "atan"],
  ["sgn", "sign"],
]);

/** Functions that people expect, in terms of those that there are. */
const REWRITES = new Map([
  ["asin", "atan(a/sqrt(1-a^2))"],
  ["acos", "pi/2 - atan(a/sqrt(1-a^2))"],
  ["cot", "1/tan(a)"],
  ["sec", "1/cos(a)"],
  ["csc", "1/sin(a)"],
  ["coth", "1/tanh(a)"],
  ["asinh", "log(a + sqrt(a^2+1))"],
  ["acosh", "log(a + sqrt(a^2-1))"],
  ["atanh", "log((1+a)/(1-a))/2"],
  ["log2", "log(a)/log(2)"],
  ["ceil", "-floor(-a)"],
  ["round", "floor(a + 0.5)"],
  ["fmod", "mod(a, b)"],
  ["rem", "mod(a, b)"],
  ["step", "heaviside(a)"],
  ["if", "condition ? a : b"],
]);

export const WORD_OPERATORS: readonly string[] = ["and", "or", "not"];

/**
 * Superscripts are not letters here, and π stands alone, so that `2πx²` splits. Marks are accents, and the
 * vowels of scripts such as Devanagari and Thai. Persian and Sinhala words hold joiners between their letters.
 */
export const NAME = /(?:(?!π)\p{L})(?:(?!π)[\p{L}\p{M}\d_₀-₉]|\p{Join_Control}(?=(?![a-zA-Zπ])\p{L}))*/u;

const LONGEST_NAME = 64;

export function functionNamed(word: string): string | undefined {
  const lower = word.toLowerCase();
  return ALIASES.get(lower) ?? FUNCTIONS.find((name) => name === lower);
}

/** A variable as the user writes it. */
export function spell(name: Variable, { species = ["u"], coordinate = "x" }: Partial<Scope>): string {
  if (!isUnknown(name)) return name === "x" ? coordinate : name;
  const described = describeUnknown(name);
  return species[described.species] + (described.isGradient ? "_x" : "");
}

/** The variable that a word stands for, whether or not this field may use it. */
export function variableNamed(word: string, scope: Scope): Variable | undefined {
  // Specs may have a parameter called u_x, from before that was a gradient.
  if (word !== scope.coordinate && Object.hasOwn(scope.parameters, word)) return undefined;
  const unknowns = (scope.species ?? ["u"]).flatMap((_, index) => [unknown(index), unknown(index, true)]);
  return [...scope.variables, "x" as const, "t" as const, ...unknowns].find(
    (name) => spell(name, scope) === word,
  );
}

/** Whether the word stands for a variable, a number or a table here. */
export function isDefined(word: string, scope: Scope): boolean {
  const isDeclared = Object.hasOwn(scope.parameters, word) || Object.hasOwn(scope.tables ?? {}, word);
  return (
    isDeclared || word === "e" || word.toLowerCase() === "pi" || variableNamed(word, scope) !== undefined
  );
}

/** The word as the spec spells it, which may be in another Unicode form. */
export function asDefined(word: string, scope: Scope): string {
  if (isDefined(word, scope)) return word;
  const { parameters, tables = {}, species = [] } = scope;
  const unknowns = species.flatMap((name) => [name, `${name}_x`]);
  return spellingAmong([...Object.keys(parameters), ...Object.keys(tables), ...unknowns], word);
}

/** Why `name` cannot be a parameter's, a species' or a table's, if it cannot. */
export function nameFault(name: string): string | undefined {
  if (name.length > LONGEST_NAME) return `a name is limited to ${LONGEST_NAME} characters`;
  if (name === "x" || name === "t") return `${name} is a variable`;
  if (name === "e" || name === "π" || name.toLowerCase() === "pi") return `${name} is a built-in constant`;
  if (functionNamed(name)) return `${name} is a function`;
  if (WORD_OPERATORS.includes(name.toLowerCase())) return `${name} is an operator`;
  if (NAME.exec(name)?.[0] !== name) return "a name is a letter followed by letters, digits or _";
  return undefined;
}

function spellAll(scope: Scope): string[] {
  return scope.variables.map((name) => spell(name, scope));
}

function allowedVariables(scope: Scope): string {
  return scope.variables.length > 0
    ? `This field may use only ${listed(spellAll(scope), "and")}`
    : "This field is a constant";
}

/** The fix for a variable that this field may not use. */
export function adviseOnVariable(name: Variable, scope: Scope): string {
  const allowed = allowedVariables(scope);
  if (!isUnknown(name)) return allowed;
  const word = spell(name, scope);
  if (scope.field.endsWith(".value")) {
    return describeUnknown(name).isGradient
      ? `${allowed}; the value of a "neumann" end is the inward flux itself`
      : `${allowed}; the flux at a "neumann" or "robin" end may use ${word}`;
  }
  if (!/\.(source|reaction)$/.test(scope.field)) return allowed;
  if (describeUnknown(name).isGradient && scope.variables.includes("y")) return NO_GRADIENTS_ON_A_PLANE;
  return describeUnknown(name).isGradient
    ? `${allowed}; write a term -b ${word} as "advection": "b", where b may use ${word} too, or as a "flux"`
    : `${allowed}; terms in ${word} belong in "reaction"`;
}

/** The nearest way to a derivative that formulas lack, such as u_xx, if the word is one. */
function adviseOnDerivative(word: string, { species = ["u"], variables }: Scope): string | undefined {
  const [, name, by] = /^(.+?)_([xyzt]+)$/.exec(word) ?? /^(u)(xx+|tt)$/.exec(word) ?? [];
  if (!species.includes(name)) return undefined;
  if (variables.includes("y")) return NO_GRADIENTS_ON_A_PLANE;
  const lack = `A formula holds no derivatives but ${name}_x`;
  if (/[yz]/.test(by)) return `${lack}. ${by.includes("z") ? NO_THIRD_DIMENSION : HOW_TO_MAKE_A_PLANE}`;
  if (by === "t") return `${lack}: "capacity" is the factor of ${name}_t`;
  if (by === "tt") return `${lack}: make ${name}_t a second species, with "diffusion": 0`;
  if (by === "xx")
    return `${lack}: "diffusion" gives (a ${name}_x)_x, and "flux" the same in another species`;
  return `${lack}, and equations are of second order in x. The nearest way is a second species that relaxes quickly to ${name}_xx`;
}

export const HOW_TO_MAKE_A_PLANE: string =
  "For a plane, give problem.domain two intervals, such as [[0, 2], [0, 1]]";
export const NO_THIRD_DIMENSION: string =
  'Problems have one dimension or two. With radial symmetry, set problem.geometry to "cylinder" or "sphere"';
const NO_GRADIENTS_ON_A_PLANE =
  'On a plane a formula holds no derivatives: "diffusion" gives a (u_xx + u_yy)';

/** Names that people expect to be built in. Any of them may still be defined as a parameter. */
const ABSENT_NAMES = new Map(
  Object.entries({
    y: `A line has only x. ${HOW_TO_MAKE_A_PLANE}`,
    z: NO_THIRD_DIMENSION,
    r: "The radius of a cylinder or a sphere is x",
    "i j": "Numbers are real: make the real and imaginary parts two species",
    "rand random randn noise": "Formulas are not random: a sum of sines makes rough data",
    "int integral integrate mean":
      "Formulas are local, with no integrals: a species that diffuses very fast tends to a mean",
    "diff grad div laplace laplacian":
      'The gradient of u is u_x; "diffusion" and "flux" give second derivatives',
  }).flatMap(([words, advice]) => words.split(" ").map((word) => [word, advice] as const)),
);

const DELTA = /^(?:δ|delta|dirac|diracdelta)$/i;
const NARROW_BUMP =
  'For a point source or a pulse at a, write a narrow bump of area 1, such as (|x - a| < w)/(2w), and set grid.sampling to "average" so that no mesh or step misses it';

/** The likely fix for an unknown name, which is `called` if a bracket follows it. */
export function adviseOnName(word: string, called: boolean, scope: Scope): string {
  const values = [...spellAll(scope), "pi", "e", ...Object.keys(scope.parameters)];
  const rewrite = REWRITES.get(word.toLowerCase().replace(/^arc/, "a"));
  if (called && rewrite) return `Write it as ${rewrite}`;
  if (called && DELTA.test(word)) return NARROW_BUMP;
  const derivative = adviseOnDerivative(word, scope);
  if (derivative) return derivative;
  const asParameter = `to use ${quote(word)} as a number, define it in problem.parameters`;
  const absence = scope.variables.length > 0 && !closest(word, values) && ABSENT_NAMES.get(word);
  if (absence) return called ? absence : `${absence}; ${asParameter}`;
  const raised = /^(\D+)(\d+)$/.exec(word);
  if (raised && values.includes(raised[1])) {
    return `Did you mean ${raised[1]}^${raised[2]} or ${raised[1]}*${raised[2]}?`;
  }
  const near = closest(
    word,
    called ? [...Object.keys(scope.tables ?? {}), ...FUNCTIONS, "mod", ...values] : values,
  );
  const guess = near?.toLowerCase() === word.toLowerCase() ? near : (unglue(word, values, called) ?? near);
  if (guess) return `Did you mean ${guess}?`;
  if (called && word.length > 1)
    return `The functions are ${listed([...FUNCTIONS, "mod"], "and")}; to use measured data, define ${quote(word)} in problem.tables`;
  return `${allowedVariables(scope)}; ${asParameter}`;
}

/** Reads `xt` as `x*t`, and `sinx` as `sin(x)`. */
function unglue(word: string, values: string[], called: boolean): string | undefined {
  if (word.length > 12) return undefined;
  if (values.includes(word) || (called && functionNamed(word))) return word;
  for (let cut = word.length - 1; cut > 0; cut--) {
    const first = word.slice(0, cut);
    if (!values.includes(first) && !functionNamed(first)) continue;
    const rest = unglue(word.slice(cut), values, called);
    if (rest) return functionNamed(first) ? `${first}(${rest})` : `${first}*${rest}`;
  }
  return undefined;
}
