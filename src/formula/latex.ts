/** Turns the tokens of pasted LaTeX into those of a plain formula. They keep their places, for messages. */
import { greek } from "./greek.ts";
import { asDefined, functionNamed, isDefined, type Scope } from "./names.ts";
import { byWord, quote } from "./spelling.ts";
import { closerOf, endOfGroup, formulaError, isSymbol, OPENERS, type Token } from "./tokens.ts";

const SYMBOLS = byWord(
  Object.entries({
    "*": "cdot times ast",
    "/": "div",
    "<": "lt",
    ">": "gt",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "!=": "ne neq",
    and: "land wedge",
    or: "lor vee",
    not: "lnot neg",
    "|": "vert lvert rvert",
    ")": "rfloor",
  }),
);

/** Sizes, spaces and styles, which do not change a value. */
const IGNORED = /^(?:m?left|m?right|[bB]igg?[lr]?|q?quad|(?:display|text)style)$/;
const FONTS = /^(?:math(?:rm|it|bf|sf)|text(?:rm|it)?|operatorname)$/;
const FRACTIONS = /^[dtc]?frac$/;

const ADVICE: Record<string, string> = {
  begin: "Write cases as condition ? a : b",
  partial: 'Give only this field\'s term; the gradient of u is u_x, and "diffusion" gives (a u_x)_x',
  nabla: 'The gradient of u is u_x; "diffusion" and "flux" give second derivatives',
  int: "Formulas are local, with no integrals",
  sum: "Write out the terms of the sum",
};

/** JSON reads the start of \frac, \tau, \beta, \rho or \nu as a control character, unless the backslash is doubled. */
const ESCAPED: Record<string, string> = { "\f": "f", "\t": "t", "\b": "b", "\r": "r", "\n": "n" };

export function withoutLatex(typed: Token[], text: string, scope: Scope): Token[] {
  const plain = typed.map((token) =>
    token.kind === "name" ? inPlaceOf(token, "name", asDefined(token.text, scope)) : token,
  );
  const restored = plain.map((token) => restoreEscape(token, text, scope));
  const isLatex = restored.some(({ kind }) => kind === "command") || /[\^_]\{/.test(text);
  return isLatex ? new Translation(restored, text, scope).tokens : plain;
}

function restoreEscape(token: Token, text: string, scope: Scope): Token {
  const letter = ESCAPED[text[token.start - 1]];
  if (!letter || token.kind !== "name" || isDefined(token.text, scope) || functionNamed(token.text))
    return token;
  const command = letter + token.text;
  const [stem] = command.split("_");
  const isKnown =
    SYMBOLS.has(stem) ||
    greek(stem) !== stem ||
    functionNamed(stem) ||
    IGNORED.test(stem) ||
    FRACTIONS.test(stem);
  return isKnown ? { ...token, kind: "command", text: command, start: token.start - 1 } : token;
}

/** Works from the last token back, so that whatever follows a command is already plain. */
class Translation {
  readonly tokens: Token[];
  private readonly text: string;
  private readonly scope: Scope;
  /** The brackets put round a fraction or a root, which then counts as one simple factor. */
  private readonly wrappers = new Set<Token>();

  constructor(tokens: Token[], text: string, scope: Scope) {
    this.tokens = tokens.filter((token) => token.kind !== "command" || !IGNORED.test(token.text));
    this.text = text;
    this.scope = scope;
    for (let at = this.tokens.length - 1; at >= 0; at--) {
      const { kind } = this.tokens[at];
      if (kind === "command") this.command(at);
      else if (kind === "name") this.name(at);
    }
  }

  private command(at: number): void {
    const { tokens } = this;
    const token = tokens[at];
    const symbol = SYMBOLS.get(token.text);
    const [stem] = token.text.split("_");
    if (symbol) tokens[at] = inPlaceOf(token, "symbol", symbol);
    else if (token.text === "lfloor")
      tokens.splice(at, 1, inPlaceOf(token, "name", "floor"), inPlaceOf(token, "symbol", "("));
    else if (FRACTIONS.test(token.text)) {
      const [top, bottom] = [this.takeGroup(at), this.takeGroup(at)];
      this.wrap(at, [...top, inPlaceOf(token, "symbol", "/"), ...bottom]);
    } else if (token.text === "sqrt") {
      const degree = isSymbol(tokens[at + 1], "[") ? this.takeGroup(at) : null;
      const radicand = this.takeGroup(at);
      const [raise, open, over, close] = [..."^(/)"].map((mark) => inPlaceOf(token, "symbol", mark));
      const exponent = degree && [raise, open, inPlaceOf(token, "number", "1"), over, ...degree, close];
      this.wrap(at, exponent ? [...radicand, ...exponent] : [inPlaceOf(token, "name", "sqrt"), ...radicand]);
    } else if (FONTS.test(token.text)) {
      const inner = this.takeGroup(at).slice(1, -1);
      tokens.splice(at, 1, ...inner);
      if (inner.length === 1) this.bracketArgument(at);
    } else if (Object.hasOwn(ADVICE, stem)) {
      this.fail(token, `${this.typed(token)} is not supported`, ADVICE[stem]);
    } else {
      tokens[at] = inPlaceOf(token, "name", this.spelling(token.text.replace(/^bmod$/, "mod")));
      this.bracketArgument(at);
    }
  }

  /** LaTeX sets letters side by side for their product, as in e^{-kt}. */
  private name(at: number): void {
    const token = this.tokens[at];
    const word = this.spelling(token.text);
    const letters = token.text.match(/\p{L}\p{M}*(?:_[\p{L}\d]\p{M}*)?/gu) ?? [];
    const factors = letters.map((letter) => this.spelling(letter));
    const splits =
      !isDefined(word, this.scope) &&
      !functionNamed(word) &&
      letters.join("") === token.text &&
      factors.every((factor) => isDefined(factor, this.scope));
    this.tokens.splice(at, 1, ...(splits ? factors : [word]).map((name) => inPlaceOf(token, "name", name)));
  }

  /** \alpha_1 is whichever of alpha_1, alpha1, α_1 and α1 the spec defines. */
  private spelling(word: string): string {
    const [base, index] = word.split(/_(.*)/);
    const stem = base.replace(/^var/, "");
    const names = [base, stem, greek(stem)].flatMap((name) =>
      index ? [`${name}_${index}`, name + index] : [name],
    );
    const spellings = [word, ...names].map((name) => asDefined(name, this.scope));
    return spellings.find((name) => isDefined(name, this.scope) || functionNamed(name)) ?? word;
  }

  /** Removes and returns, in brackets, the argument after a command: a group, or a single digit or letter. */
  private takeGroup(at: number): Token[] {
    const { tokens } = this;
    const [command, next] = [tokens[at], tokens[at + 1]];
    const end = isSymbol(next, ...OPENERS) ? closerOf(tokens, at + 1) : -1;
    if (end >= 0) return tokens.splice(at + 1, end - at);
    if (next.kind !== "name" && next.kind !== "number") {
      const fix = "Put each in braces, as in \\frac{a}{b} or \\sqrt{a}";
      this.fail(command, `${this.typed(command)} lacks an argument`, fix);
    }
    // The numerator of \frac12 is its first digit alone.
    const isDigits = next.kind === "number" && /^\d{2,}$/.test(next.text);
    if (isDigits) tokens[at + 1] = { ...next, text: next.text.slice(1), start: next.start + 1 };
    else tokens.splice(at + 1, 1);
    const argument = isDigits ? { ...next, text: next.text[0] } : next;
    return [inPlaceOf(next, "symbol", "("), argument, inPlaceOf(next, "symbol", ")")];
  }

  private wrap(at: number, inner: Token[]): void {
    const [open, close] = [..."()"].map((mark) => inPlaceOf(this.tokens[at], "symbol", mark));
    this.wrappers.add(open);
    this.tokens.splice(at, 1, open, ...inner, close);
  }

  /** A function without brackets takes the simple factors after it: \sin 2\pi x \cos t is sin(2 pi x) cos(t). */
  private bracketArgument(at: number): void {
    const { tokens } = this;
    const token = tokens[at];
    if (token.kind !== "name" || !functionNamed(token.text)) return;
    const isRaised = isSymbol(tokens[at + 1], "^");
    if (isRaised && isSymbol(tokens[at + 2], "{") && closerOf(tokens, at + 2) === at + 4)
      tokens.splice(at + 2, 3, tokens[at + 3]);
    const first = Math.min(at + (isRaised ? 3 : 1), tokens.length - 1);
    let end = first;
    for (let after = this.afterFactor(end); after > end; after = this.afterFactor(end)) end = after;
    if (end === first) return;
    if (isSymbol(tokens[end], "/", ...OPENERS)) {
      const fix = `Put its argument in brackets, as in \\${token.text}(a)`;
      this.fail(token, `ambiguous argument of ${token.text}`, fix);
    }
    tokens.splice(end, 0, inPlaceOf(token, "symbol", ")"));
    tokens.splice(first, 0, inPlaceOf(token, "symbol", "("));
  }

  /** The place after a number, a name, a fraction or a root, with its exponent; `at` if none starts there. */
  private afterFactor(at: number): number {
    const { tokens } = this;
    const { kind, text } = tokens[at];
    const isSimple =
      kind === "number" || (kind === "name" && !functionNamed(text)) || this.wrappers.has(tokens[at]);
    if (!isSimple) return at;
    const after = (start: number): number => Math.min(endOfGroup(tokens, start) + 1, tokens.length - 1);
    const end = after(at);
    return isSymbol(tokens[end], "^") ? after(end + 1) : end;
  }

  private fail(token: Token, fault: string, fix: string): never {
    throw formulaError(this.scope.field, token.start, fault, fix);
  }

  private typed({ start, end }: Token): string {
    return quote(this.text.slice(start, end));
  }
}

function inPlaceOf(place: Token, kind: Token["kind"], text: string): Token {
  return { ...place, kind, text };
}
