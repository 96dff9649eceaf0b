import { InputError } from "../errors.ts";
import { isOrBar } from "./bars.ts";
import { withoutLatex } from "./latex.ts";
import { modulo } from "./modulo.ts";
import {
  adviseOnName,
  adviseOnVariable,
  functionNamed,
  isDefined,
  type Scope,
  spell,
  variableNamed,
} from "./names.ts";
import { excerpt, quote } from "./spelling.ts";
import type { Table } from "./table.ts";
import { COMPARISONS, closerOf, formulaError, isSymbol, OPENERS, type Token, tokenise } from "./tokens.ts";
import {
  binary,
  call,
  chain,
  choice,
  type Expression,
  isUnknown,
  type Link,
  namedNumber,
  negate,
  number,
  type Operator,
  variable,
  ZERO,
} from "./tree.ts";

const FORMULA_LIMITS = { characters: 4096, brackets: 64, recursion: 256 };

const CLOSER_OF: Record<string, string> = { "(": ")", "[": "]", "{": "}", "|": "|" };

/** Throws an InputError with the field, the position and the likely fix. */
export function parseFormula(text: string, scope: Scope): Expression {
  const { characters } = FORMULA_LIMITS;
  if (text.length > characters) {
    const detail = `the formula has ${text.length} characters, and the limit is ${characters}. Shorten it.`;
    throw new InputError(scope.field, detail, characters);
  }
  return new Parser(text, scope).formula();
}

/** A product that is written like a call, such as `u(1 - u)` or `u^2(0.5)`, with its two factors as typed. */
export interface SpeciesBeforeBracket {
  species: string;
  bracket: string;
  content: Expression;
}

/** Those of a formula that `parseFormula` accepts. */
export function speciesBeforeBrackets(text: string, scope: Scope): SpeciesBeforeBracket[] {
  const parser = new Parser(text, scope);
  parser.formula();
  return parser.speciesBeforeBrackets;
}

/** Recursive descent: one method for each level of precedence, loosest first. */
class Parser {
  readonly speciesBeforeBrackets: SpeciesBeforeBracket[] = [];
  private readonly text: string;
  private readonly scope: Scope;
  private readonly tokens: Token[];
  private index = 0;
  private readonly open: Token[] = [];
  private recursion = 0;

  constructor(text: string, scope: Scope) {
    this.text = text;
    this.scope = scope;
    this.tokens = withoutLatex(tokenise(text, scope.field), text, scope);
  }

  formula(): Expression {
    if (this.peek().kind === "end") {
      throw new InputError(this.scope.field, "the formula is empty. Write 0 for none.", 0);
    }
    const tree = this.conditional();
    if (this.peek().kind !== "end") this.unexpected();
    return tree;
  }

  private conditional(): Expression {
    const condition = this.disjunction();
    const mark = this.take("?");
    if (!mark) return condition;
    const yes = this.deeper(() => this.conditional());
    if (this.at(",")) this.unexpected();
    if (!this.take(":")) this.fail(mark, 'no ":" follows the "?"', "Write condition ? a : b");
    const no = this.deeper(() => this.conditional());
    return choice(condition, yes, no);
  }

  private disjunction(): Expression {
    const links: Link[] = [];
    do links.push({ operand: this.conjunction(), inverted: false });
    while (
      this.take("or") ||
      (this.atDoubleBar() && this.take("|") && this.take("|")) ||
      (this.atOrBar() && this.take("|"))
    );
    return chain(links, "or");
  }

  private conjunction(): Expression {
    const links: Link[] = [];
    do links.push({ operand: this.denial(), inverted: false });
    while (this.take("and"));
    return chain(links, "and");
  }

  private denial(): Expression {
    if (!this.take("not")) return this.comparison();
    const denied = this.deeper(() => this.denial());
    return binary("==", denied, ZERO);
  }

  private comparison(): Expression {
    const links: Link[] = [];
    let left = this.sum();
    for (let sign = this.take(...COMPARISONS); sign; sign = this.take(...COMPARISONS)) {
      const right = this.sum();
      links.push({ operand: binary(sign.text as Operator, left, right), inverted: false });
      left = right;
    }
    return links.length > 0 ? chain(links, "and") : left;
  }

  private sum(): Expression {
    const links = [{ operand: this.product(), inverted: false }];
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) {
      links.push({ operand: this.product(), inverted: sign.text === "-" });
    }
    return chain(links, "+", "-");
  }

  private product(): Expression {
    const links = [{ operand: this.signed(), inverted: false }];
    for (;;) {
      if (this.atInfixMod()) return this.remainderOf(chain(links, "*", "/"));
      const sign = this.take("*", "/");
      if (!sign && !this.atImplicitFactor()) return chain(links, "*", "/");
      if (!sign) this.checkImplicitProduct(links);
      links.push({ operand: this.signed(), inverted: sign?.text === "/" });
    }
  }

  /** `mod` is a function or an operator only where the spec has no name of its own so spelt. */
  private isMod({ kind, text }: Token): boolean {
    return kind === "name" && text.toLowerCase() === "mod" && !isDefined(text, this.scope);
  }

  /** As in `t mod 24`, and not the call in `2 mod(t, 24)`. */
  private atInfixMod(): boolean {
    if (!this.isMod(this.peek())) return false;
    const { tokens } = this;
    if (!isSymbol(this.peek(1), ...OPENERS)) return true;
    for (let at = this.index + 2, end = closerOf(tokens, this.index + 1); at < end; at++) {
      if (isSymbol(tokens[at], ",")) return false;
      if (isSymbol(tokens[at], ...OPENERS)) at = closerOf(tokens, at);
    }
    return true;
  }

  private remainderOf(dividend: Expression): Expression {
    this.index++;
    const divisor = this.signed();
    if (this.at("*", "/") || this.atImplicitFactor()) {
      this.fail(this.peek(), "ambiguous product after mod", "Write mod(a, b*c) or mod(a, b)*c");
    }
    return modulo(dividend, divisor);
  }

  private atImplicitFactor(): boolean {
    if (this.at("|")) return this.open.at(-1)?.text !== "|" && !this.atDoubleBar() && !this.atOrBar();
    return this.peek().kind === "name" || this.peek().kind === "number" || this.at(...OPENERS, "√");
  }

  /** Refuses the products that people read in two ways. */
  private checkImplicitProduct(links: Link[]): void {
    const [previous, next] = [this.peek(-1), this.peek()];
    if (next.kind === "number" && (previous.kind === "number" || this.text[next.start] === ".")) {
      this.fail(
        next,
        `no operator before ${quote(next.text)}`,
        "Write * between factors, and 1000.5 without gaps",
      );
    }
    const { operand, inverted } = links[links.length - 1];
    const touching = next.kind === "name" && next.start === previous.end;
    if (inverted) {
      const numerator = links[links.length - 2].operand;
      const isFraction = isLiteral(numerator) && isLiteral(operand);
      if (touching || !isFraction)
        this.fail(next, "ambiguous product after a division", "Write a/(b*c) or (a/b)*c");
    }
    const power = operand.kind === "negate" ? operand.operand : operand;
    const isExponential =
      power.kind === "binary" && power.left.kind === "constant" && power.left.name === "e";
    if (isExponential && touching && previous.kind === "number") {
      this.fail(next, "ambiguous product after an exponent", "Write e^(a*b) or (e^a)*b");
    }
  }

  private signed(): Expression {
    let negative = false;
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-"))
      negative = negative !== (sign.text === "-");
    const operand = this.power();
    return negative ? negate(operand) : operand;
  }

  private power(): Expression {
    let base = this.atom();
    if (this.peek().kind === "superscript") base = binary("^", base, this.literal());
    if (!this.take("^")) return base;
    const exponent = this.deeper(() => this.signed());
    return binary("^", base, exponent);
  }

  private atom(): Expression {
    const token = this.peek();
    if (token.kind === "number") return this.literal();
    if (token.kind === "name") return this.named();
    if (this.at(...OPENERS)) return this.group();
    if (this.at("|")) return call("abs", this.bracketed(false)[0]);
    if (this.take("√")) return this.deeper(() => call("sqrt", this.power()));
    const fault = token.kind === "end" ? "the formula ends early" : `unexpected ${this.typed(token)}`;
    const after = this.index > 0 ? `after ${this.typed(this.peek(-1))}` : "first";
    return this.fail(token, fault, `Write a number, a name or a bracket ${after}`);
  }

  private group(): Expression {
    const first = this.index;
    const [content] = this.bracketed(false);
    const before = (places: number): Token => this.tokens[Math.max(first - places, 0)];
    const hasPower = before(1).kind === "number" && isSymbol(before(2), "^");
    const base = before(hasPower ? 3 : before(1).kind === "superscript" ? 2 : 1);
    const name = base.kind === "name" && variableNamed(base.text, this.scope);
    if (name && isUnknown(name)) {
      this.speciesBeforeBrackets.push({
        species: this.text.slice(base.start, before(1).end),
        bracket: this.text.slice(before(1).end, this.peek(-1).end).trim(),
        content,
      });
    }
    return content;
  }

  private literal(): Expression {
    const token = this.tokens[this.index++];
    const value = Number(token.text);
    if (!Number.isFinite(value)) this.fail(token, "too large a number", "Keep numbers below 1e308");
    return number(value);
  }

  private named(): Expression {
    const token = this.tokens[this.index++];
    const word = token.text;
    const { variables, parameters, tables = {} } = this.scope;
    if (Object.hasOwn(tables, word)) return this.lookup(tables[word], token);
    const meant = variableNamed(word, this.scope);
    if (meant) {
      if (!variables.includes(meant)) {
        this.fail(token, `the variable ${word} is not allowed`, adviseOnVariable(meant, this.scope));
      }
      if (isUnknown(meant) && /^\(\s*[xt]\s*[,)]/.test(this.text.slice(token.end))) {
        const fix = `Write ${word} alone, or ${word}*(...) for a product`;
        this.fail(token, `${word} is written with arguments`, fix);
      }
      return variable(meant);
    }
    if (Object.hasOwn(parameters, word)) return namedNumber(word, parameters[word]);
    if (word.toLowerCase() === "pi") return namedNumber("pi", Math.PI);
    if (word === "e") return namedNumber("e", Math.E);
    const name = this.isMod(token) ? "mod" : functionNamed(word);
    if (name) return this.application(name, token);
    return this.fail(token, `unknown name ${quote(word)}`, adviseOnName(word, this.at("(", "["), this.scope));
  }

  private lookup(table: Table, token: Token): Expression {
    const example = `Write it as in ${table.name}(${spell(this.scope.variables.at(-1) ?? "t", this.scope)})`;
    if (!this.at(...OPENERS)) this.fail(token, `no argument follows the table ${table.name}`, example);
    const first = this.index;
    const [argument, ...others] = this.bracketed(true);
    if (others.length > 0) {
      this.refuseDecimalCommas(first);
      this.fail(token, `the table ${table.name} has ${others.length + 1} arguments`, example);
    }
    return { kind: "lookup", table, part: "value", argument };
  }

  /** `sin(x)`, or `sin^2(x)`. */
  private application(name: string, token: Token): Expression {
    let exponent: Expression | undefined;
    if (this.peek().kind === "superscript" || this.take("^")) {
      if (!/^\d+$/.test(this.peek().text)) {
        this.fail(token, `ambiguous power of ${name}`, `Write ${name === "exp" ? "exp(a)" : `${name}(a)^b`}`);
      }
      exponent = this.literal();
    }
    if (!this.at(...OPENERS)) {
      const argument = this.peek().kind === "name" ? excerpt(this.peek().text) : "...";
      this.fail(token, `no brackets follow the function ${name}`, `Write ${name}(${argument})`);
    }
    const first = this.index;
    const operands = this.bracketed(true);
    const isExtremum = name === "min" || name === "max";
    const wanted = isExtremum || name === "pow" || name === "mod" ? 2 : 1;
    if (operands.length > wanted) this.refuseDecimalCommas(first);
    if (operands.length < wanted || (operands.length > wanted && !isExtremum)) {
      const fix =
        name === "log" ? "log(a), or log(a)/log(b) for base b" : `${name}(${wanted === 1 ? "a" : "a, b"})`;
      this.fail(
        token,
        `${name} has ${operands.length} argument${operands.length > 1 ? "s" : ""}`,
        `Write ${fix}`,
      );
    }
    const value = applied(name, operands);
    return exponent ? binary("^", value, exponent) : value;
  }

  private bracketed(isList: boolean): Expression[] {
    const opener = this.tokens[this.index++];
    if (this.open.push(opener) > FORMULA_LIMITS.brackets) {
      this.fail(opener, "brackets are nested too deeply", `The limit is ${FORMULA_LIMITS.brackets} levels`);
    }
    const items: Expression[] = [];
    do items.push(this.conditional());
    while (isList && this.take(","));
    if (!this.take(CLOSER_OF[opener.text])) {
      if (this.at(",", ":") || this.peek().kind === "superscript") this.unexpected();
      this.fail(opener, `unclosed "${opener.text}"`, `Add its "${CLOSER_OF[opener.text]}"`);
    }
    this.open.pop();
    return items;
  }

  /** Among the arguments that open at token `first`, and not those of calls within them. */
  private refuseDecimalCommas(first: number): void {
    let depth = 0;
    for (let index = first; index < this.index; index++) {
      const { text } = this.tokens[index];
      depth += Number("([{".includes(text)) - Number(")]}".includes(text));
      if (depth === 1) this.refuseDecimalComma(index);
    }
  }

  private refuseDecimalComma(index: number): void {
    const [before, comma, after] = this.tokens.slice(index - 1, index + 2);
    if (comma.text !== "," || before.kind !== "number" || after.kind !== "number") return;
    if (after.start !== before.end + 1 || !/^\d+,\d+(e.*)?$/i.test(`${before.text},${after.text}`)) return;
    const [whole, part] = [excerpt(before.text), excerpt(after.text)];
    const thousands = /^[1-9]\d{0,2},\d{3}$/.test(`${whole},${part}`)
      ? `, or ${whole}${part} for thousands`
      : "";
    this.fail(comma, "decimal comma", `Write ${whole}.${part} with a point${thousands}`);
  }

  /** The next token cannot follow a complete expression. */
  private unexpected(): never {
    this.refuseDecimalComma(this.index);
    let fix = "Remove it, or write an operator before it";
    if (this.at(","))
      fix = "Commas only separate the arguments of min, max, mod and pow; decimals take a point";
    if (this.at(":")) fix = "Write condition ? a : b";
    if (this.at(")", "]", "}")) fix = "Remove it, or add its opening bracket";
    return this.fail(this.peek(), `unexpected ${this.typed(this.peek())}`, fix);
  }

  private deeper(parse: () => Expression): Expression {
    if (++this.recursion > FORMULA_LIMITS.recursion) {
      const fix = `The limit is ${FORMULA_LIMITS.recursion} levels`;
      this.fail(this.peek(), "powers or conditions are nested too deeply", fix);
    }
    const tree = parse();
    this.recursion--;
    return tree;
  }

  /** Bars are single tokens, since `||` may also close or open two absolute values. */
  private atDoubleBar(): boolean {
    return this.at("|") && this.text[this.peek().end] === "|" && this.open.at(-1)?.text !== "|";
  }

  private atOrBar(): boolean {
    return this.at("|") && this.open.at(-1)?.text !== "|" && isOrBar(this.tokens, this.index);
  }

  private peek(offset = 0): Token {
    return this.tokens[this.index + offset];
  }

  private at(...symbols: string[]): boolean {
    return isSymbol(this.peek(), ...symbols);
  }

  private take(...symbols: string[]): Token | undefined {
    return this.at(...symbols) ? this.tokens[this.index++] : undefined;
  }

  private typed(token: Token): string {
    return quote(this.text.slice(token.start, token.end));
  }

  private fail(token: Token, fault: string, fix: string): never {
    throw formulaError(this.scope.field, token.start, fault, fix);
  }
}

function isLiteral(node: Expression): boolean {
  return (node.kind === "negate" ? node.operand : node).kind === "number";
}

function applied(name: string, operands: Expression[]): Expression {
  if (name === "pow") return binary("^", operands[0], operands[1]);
  return name === "mod" ? modulo(operands[0], operands[1]) : pairwise(name, operands);
}

/** `min(a, b, c)` as calls of two operands. */
function pairwise(name: string, operands: Expression[]): Expression {
  if (operands.length <= 2) return call(name, ...operands);
  const halves = [operands.slice(0, operands.length >> 1), operands.slice(operands.length >> 1)];
  return call(name, ...halves.map((half) => (half.length === 1 ? half[0] : pairwise(name, half))));
}
