import { InputError } from "../../errors.ts";
import { tokenise } from "../../formula/tokens.ts";
import { spellingAmong } from "../../formula/unicode-forms.ts";

/** The form shows this object of the spec as one line of text: `c = 4, width = 0.1`. */
export const PARAMETERS = "problem.parameters";

/** A comma counts only before a name, so that a decimal comma gets the formula parser's message. */
const BETWEEN_PARAMETERS = /,(?=\s*(?:\p{L}|$))/u;

export function listParameters(parameters: object): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

/** Each parameter's text, which is left to `parseSpec` to check. */
export function readParameters(text: string): Record<string, string> {
  const parameters = new Map<string, string>();
  for (const item of splitList(text, BETWEEN_PARAMETERS)) {
    // `==`, `<=` and the like belong to the value.
    const [name, ...value] = item.split(/(?<![<>=!~])=(?!=)/).map((part) => part.trim());
    if (value.length !== 1)
      throw new InputError(PARAMETERS, "write each as name = number: c = 4, width = 0.1");
    if (parameters.has(name)) throw new InputError(PARAMETERS, `${name} is given twice. Remove one.`);
    parameters.set(name, value[0]);
  }
  return Object.fromEntries(parameters);
}

/** `text` with a new value for one parameter. The others stay as they were typed, mistakes and all. */
export function replaceParameter(text: string, name: string, value: number): string {
  const items = splitList(text, BETWEEN_PARAMETERS);
  const place = items.findIndex((item) => item.split("=")[0].trim() === name);
  return items.toSpliced(place < 0 ? items.length : place, 1, `${name} = ${value}`).join(", ");
}

/** `text` must be a valid formula. */
export function usesParameters(text: string, parameters: object): boolean {
  return tokenise(text, PARAMETERS).some(
    (token) =>
      token.kind === "name" && Object.hasOwn(parameters, spellingAmong(Object.keys(parameters), token.text)),
  );
}

/** Splits at semicolons, and at each `comma` that is not among a function's arguments. */
export function splitList(text: string, comma: RegExp): string[] {
  const items = [""];
  let depth = 0;
  for (const part of text.split(new RegExp(`([;()[\\]{}]|${comma.source})`, "u"))) {
    depth += Number(/^[([{]$/.test(part)) - Number(/^[)\]}]$/.test(part));
    if (part === ";" || (part === "," && depth <= 0)) items.push("");
    else items[items.length - 1] += part;
  }
  return items.map((item) => item.trim()).filter((item) => item !== "");
}
