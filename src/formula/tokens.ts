import { InputError } from "../errors.ts";
import { NAME, WORD_OPERATORS } from "./names.ts";
import { quote } from "./spelling.ts";

export interface Token {
  /** A `superscript` is a whole exponent, such as ⁻². A `command` is LaTeX's, without its backslash. */
  kind: "number" | "superscript" | "name" | "command" | "symbol" | "end";
  /** In its plain spelling. */
  text: string;
  start: number;
  end: number;
}

export const OPENERS: readonly string[] = ["(", "[", "{"];
export const CLOSERS: readonly string[] = [")", "]", "}"];
export const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "==", "!="];

/** Each symbol's plain spelling, and its others. */
const SPELLINGS: Record<string, string> = {
  "-": "− – — ‐ ‑",
  "*": "× · ⋅ ∗ ∙ • .*",
  "/": "÷ ∕ ⁄ ./",
  "^": "** .^ ˆ",
  "<=": "≤ ⩽",
  ">=": "≥ ⩾",
  "!=": "≠ ~=",
  and: "&& & ∧",
  or: "∨",
  not: "! ¬",
  "{": "\\{",
  "}": "\\}",
};

const SYMBOLS = new Map([
  ...[..."+<>?:,|√()[]", "=="].map((symbol) => [symbol, symbol] as const),
  ...Object.entries(SPELLINGS).flatMap(([plain, others]) =>
    [plain, ...others.split(" ")].map((spelling) => [spelling, plain] as const),
  ),
]);

const ADVICE: Record<string, string> = {
  "=": "Give only the right-hand side; to compare, write ==, <= or >=",
  "%": "For a remainder, write mod(a, b)",
  "\\": "A backslash starts a LaTeX command, such as \\frac or \\pi",
  ".": "A number needs a digit, as in 0.5",
  ";": "Separate a function's arguments with commas",
};

const SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** With LaTeX's own spaces, and its marks round a formula. */
const SPACE = /(?:[\s\u200b\u2060\cH$]|\\[,;:! ()[\]])*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const SUPERSCRIPT = new RegExp(`[⁻⁺]?[${SUPERSCRIPT_DIGITS}]+`, "y");
const WORD = new RegExp(`π|${NAME.source}`, "uy");
const COMMAND = /\\[a-zA-Z]+(?:_[a-zA-Z\d]|_(?=[{\\]))?/y;
/** What follows the _ of k_{1}, T_{\text{out}} or c_\alpha. */
const SUBSCRIPT = /\{\s*(?:\\[a-z]+\s*\{\s*\w+\s*\}|\\?\w+)\s*\}|\\[a-z]+\{\w+\}|\\[a-zA-Z]+/y;

/** `position` counts from 0, and the message from 1. */
export function formulaError(field: string, position: number, fault: string, fix: string): InputError {
  return new InputError(
    field,
    `${fault} at position ${position + 1}. ${fix}${fix.endsWith("?") ? "" : "."}`,
    position,
  );
}

export function tokenise(typed: string, field: string): Token[] {
  // East Asian keyboards give full-width forms of ASCII. Each is one character, so positions hold.
  const text = typed.replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
  const tokens: Token[] = [];
  for (let end = 0; tokens.at(-1)?.kind !== "end"; end = tokens[tokens.length - 1].end) {
    tokens.push(readToken(text, end + matchAt(SPACE, text, end).length, field));
  }
  return tokens;
}

export function isSymbol(token: Token, ...symbols: string[]): boolean {
  return token.kind === "symbol" && symbols.includes(token.text);
}

/** The place of the bracket that closes the one at `open`; -1 if none does. */
export function closerOf(tokens: Token[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (tokens[at].kind !== "symbol") continue;
    depth += Number(OPENERS.includes(tokens[at].text)) - Number(CLOSERS.includes(tokens[at].text));
    if (depth === 0) return at;
  }
  return -1;
}

/** The place of the bracket that closes the one at `at`; `at` itself for any other token, or if none does. */
export function endOfGroup(tokens: Token[], at: number): number {
  return isSymbol(tokens[at], ...OPENERS) ? Math.max(closerOf(tokens, at), at) : at;
}

function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? "";
}

function readToken(text: string, start: number, field: string): Token {
  const token = (kind: Token["kind"], typed: string, plain: string): Token => ({
    kind,
    text: plain,
    start,
    end: start + typed.length,
  });
  if (start === text.length) return token("end", "", "");

  const digits = matchAt(NUMBER, text, start);
  if (digits) return token("number", digits, digits.replace(/[−–]/, "-"));

  const raised = matchAt(SUPERSCRIPT, text, start);
  if (raised) return token("superscript", raised, raised.normalize("NFKC").replace("−", "-"));

  const withSubscript = (kind: Token["kind"], typed: string, plain: string): Token => {
    const subscript = typed.endsWith("_") ? matchAt(SUBSCRIPT, text, start + typed.length) : "";
    return token(kind, typed + subscript, plain + (/(\w+)\W*$/.exec(subscript)?.[1] ?? ""));
  };
  const command = matchAt(COMMAND, text, start);
  if (command) return withSubscript("command", command, command.slice(1));

  const word = matchAt(WORD, text, start);
  if (WORD_OPERATORS.includes(word.toLowerCase())) return token("symbol", word, word.toLowerCase());
  if (word && !SYMBOLS.has(word)) {
    if (/^\.\p{L}/u.test(text.slice(start + word.length, start + word.length + 2))) {
      throw formulaError(
        field,
        start,
        `unexpected prefix ${quote(`${word}.`)}`,
        "Write sin(x) and pi without one",
      );
    }
    // Equation editors copy out letters such as 𝑥.
    const upright = word.replace(/[\u{1d400}-\u{1d7cb}]/gu, (letter) => letter.normalize("NFKC"));
    return withSubscript("name", word, upright === "π" ? "pi" : upright);
  }

  for (const typed of [text.slice(start, start + 2), text[start]]) {
    const plain = SYMBOLS.get(typed);
    if (plain) return token("symbol", typed, plain);
  }
  const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
  const fix = ADVICE[character] ?? "Remove it, or use one of + - * / ^ ( )";
  throw formulaError(field, start, `unexpected character ${quote(character)}`, fix);
}
