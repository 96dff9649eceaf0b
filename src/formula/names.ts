import { closest, listed, quote } from "./spelling.ts";
import type { Variable } from "./tree.ts";

/** What a formula may refer to. */
export interface Scope {
  /** The formula's place in the spec, for messages. */
  field: string;
  variables: readonly Variable[];
  parameters: Readonly<Record<string, number>>;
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
  ["mod", "a - b*floor(a/b)"],
  ["step", "heaviside(a)"],
  ["if", "condition ? a : b"],
]);

export const WORD_OPERATORS: readonly string[] = ["and", "or", "not"];

/** Superscripts are not letters here, and π stands alone, so that `2πx²` splits. */
export const NAME = /(?:(?!π)\p{L})(?:(?!π)[\p{L}\d_₀-₉])*/u;

const LONGEST_NAME = 64;

export function functionNamed(word: string): string | undefined {
  const lower = word.toLowerCase();
  return ALIASES.get(lower) ?? FUNCTIONS.find((name) => name === lower);
}

export function isVariable(word: string): word is Variable {
  return word === "u" || word === "x" || word === "t";
}

/** Why `name` cannot be a parameter's, if it cannot. */
export function parameterNameFault(name: string): string | undefined {
  if (name.length > LONGEST_NAME) return `a name is limited to ${LONGEST_NAME} characters`;
  if (isVariable(name)) return `${name} is a variable`;
  if (name === "e" || name === "π" || name.toLowerCase() === "pi") return `${name} is a built-in constant`;
  if (functionNamed(name)) return `${name} is a function`;
  if (WORD_OPERATORS.includes(name.toLowerCase())) return `${name} is an operator`;
  if (NAME.exec(name)?.[0] !== name) return "a name is a letter followed by letters, digits or _";
  return undefined;
}

export function allowedVariables({ variables }: Scope): string {
  return variables.length > 0
    ? `This field may use only ${listed(variables, "and")}`
    : "This field is a constant";
}

/** The likely fix for an unknown name, which is `called` if a bracket follows it. */
export function adviseOnName(word: string, called: boolean, scope: Scope): string {
  const values = [...scope.variables, "pi", "e", ...Object.keys(scope.parameters)];
  const rewrite = REWRITES.get(word.toLowerCase().replace(/^arc/, "a"));
  if (called && rewrite) return `Write it as ${rewrite}`;
  if (/^u_?(x+|t)$/.test(word) && word !== "ux" && word !== "ut") {
    return 'A formula cannot hold derivatives: "diffusion" and "advection" give those terms';
  }
  const raised = /^(\D+)(\d+)$/.exec(word);
  if (raised && values.includes(raised[1])) {
    return `Did you mean ${raised[1]}^${raised[2]} or ${raised[1]}*${raised[2]}?`;
  }
  const near = closest(word, called ? [...FUNCTIONS, ...values] : values);
  const guess = near?.toLowerCase() === word.toLowerCase() ? near : (unglue(word, values, called) ?? near);
  if (guess) return `Did you mean ${guess}?`;
  if (called && word.length > 1) return `The functions are ${listed(FUNCTIONS, "and")}`;
  return `${allowedVariables(scope)}; to use ${quote(word)} as a number, define it in problem.parameters`;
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
