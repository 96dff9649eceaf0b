import { cloneElement } from "preact";
import { spell } from "../../formula/names.ts";
import {
  binary,
  bottomUp,
  dependsOn,
  type Expression,
  isConstant,
  isNumber,
  number,
  unknown,
  withChildren,
} from "../../formula/tree.ts";
import { intervalsOf, isPeriodic, isPlane } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import {
  type Formulas,
  PLANE_SIDES,
  type PlaneSide,
  parseFormulas,
  type Species,
  speciesOf,
} from "../../problem/species.ts";
import {
  fenced,
  infix,
  LEVEL,
  list,
  type Piece,
  plus,
  subscript,
  symbol,
  times,
  typeset,
} from "./typeset.ts";

type Problem = Spec["problem"];

/** A longer formula appears by its name: nobody could read it, and its layout would hold up the page. */
const LONGEST_SHOWN = 300;
/** A longer capacity or flux would hide the equation's form, so it gets a line of its own. */
const LONGEST_INLINE = 12;

/** The letters for a coefficient on its own line. The first that the problem does not use is taken. */
const LETTERS = { capacity: ["C", "M"], diffusion: ["a", "D", "K"], flux: ["F", "Q"] };

const RADIAL_POWERS = { slab: 0, cylinder: 1, sphere: 2 };

export interface Lines {
  /** One for each species. */
  equations: Piece[][];
  /** Coefficients, initial states and ends. */
  conditions: Piece[][];
}

/** The field being edited. Its pieces get the class `edited`. */
export interface Edited {
  species: number;
  field: string;
}

export function equationLines(problem: Problem, edited?: Edited): Lines {
  const writers = speciesOf(problem).map(
    (species, index) =>
      new SpeciesWriter(problem, species, index, edited?.species === index ? edited.field : null),
  );
  return {
    equations: writers.map((writer) => writer.equation()),
    conditions: [
      ...writers.flatMap((writer) => writer.definitions()),
      ...writers.map((writer) => writer.initialState()),
      ...writers.flatMap((writer) => writer.ends()),
    ],
  };
}

const COORDINATES = ["x", "y"];
const directionOf = (side: PlaneSide): number => Math.floor(PLANE_SIDES.indexOf(side) / 2);

const named = (name: string): Expression => ({ kind: "constant", name, value: 0 });

class SpeciesWriter {
  private readonly problem: Problem;
  private readonly species: Species;
  private readonly names: string[];
  private readonly formulas: Formulas;
  private readonly edited: string | null;

  constructor(problem: Problem, species: Species, index: number, edited: string | null) {
    this.problem = problem;
    this.species = species;
    this.names = speciesOf(problem).map(({ name }) => name);
    this.formulas = parseFormulas(problem, index);
    this.edited = edited;
  }

  /** C u_t = (w a u_x)_x / w − (w F)_x / w − b u_x + r + f, without the terms that are zero. */
  equation(): Piece[] {
    const terms = [
      this.term("diffusion", () => [infix("+"), ...this.diffusion()]),
      this.term("flux", () => [
        infix("−"),
        ...this.divergence(typeset(this.coefficient("flux"), this.isSlab ? LEVEL.sum : LEVEL.product)),
      ]),
      this.term("advection", () => [infix("−"), ...times(this.formula("advection"), [this.derivative("x")])]),
      this.term("reaction", () => plus(this.formula("reaction"))),
      this.term("source", () => plus(this.formula("source"))),
    ].flat();
    const [sign, ...rest] = terms.length > 0 ? terms : plus(number(0));
    const leadingSign = sign.props.children === "+" ? [] : [cloneElement(sign, { form: "prefix" })];
    const change = times(this.coefficient("capacity"), [this.derivative("t")]);
    return [...this.marked("capacity", change), infix("="), ...leadingSign, ...rest];
  }

  definitions(): Piece[][] {
    const variables = this.names.flatMap((_, index) => [unknown(index), unknown(index, true)]);
    return (["capacity", "diffusion", "flux"] as const)
      .filter((field) => this.hasOwnLine(field))
      .map((field) => {
        const used = [...variables, "x" as const, "t" as const]
          .filter((name) => dependsOn(this.formulas[field], name))
          .map((name) => [symbol(spell(name, { species: this.names }))]);
        const head = [...typeset(this.coefficient(field)), ...fenced(list(...used))];
        return this.marked(field, [...head, infix("="), ...typeset(this.formula(field), LEVEL.choice)]);
      });
  }

  initialState(): Piece[] {
    const head = [symbol(this.species.name), ...fenced(list(...this.coordinates, typeset(number(0))))];
    const paint = this.species.paint.length > 0 ? [infix("under paint")] : [];
    return this.marked("initial", [...head, infix("="), ...typeset(this.formula("initial")), ...paint]);
  }

  ends(): Piece[][] {
    if (isPlane(this.problem) && this.hasLikeSides) return [this.allSides()];
    return intervalsOf(this.problem).flatMap((_, direction) => {
      const sides = PLANE_SIDES.filter((side) => directionOf(side) === direction);
      if (isPeriodic(this.problem, direction))
        return [[...this.at(sides[0]), infix("="), ...this.at(sides[1])]];
      return sides.filter((side) => this.species[side]).map((side) => this.marked(side, this.end(side)));
    });
  }

  private end(side: PlaneSide): Piece[] {
    return [...this.condition(side), infix("="), ...typeset(this.formula(side))];
  }

  /** Whether one line says it all: four sides that are periodic, insulated, or held at the same value. */
  private get hasLikeSides(): boolean {
    const { type, value } = this.species.left ?? {};
    const isSimple = type === "neumann" ? value === "0" : type !== "robin";
    return (
      isSimple &&
      PLANE_SIDES.every((side) => this.species[side]?.type === type && this.species[side]?.value === value)
    );
  }

  private allSides(): Piece[] {
    const { name, left } = this.species;
    if (!left) return [symbol(name), infix("is periodic")];
    const head = left.type === "neumann" ? this.derivative("n") : symbol(name);
    const field = PLANE_SIDES.find((side) => side === this.edited) ?? "left";
    return this.marked(field, [head, infix("="), ...typeset(this.formula("left")), infix("on all sides")]);
  }

  private get coordinates(): Piece[][] {
    return intervalsOf(this.problem).map((_, direction) => [symbol(COORDINATES[direction])]);
  }

  private get isSlab(): boolean {
    return RADIAL_POWERS[this.problem.geometry ?? "slab"] === 0;
  }

  /** The subscript n is the derivative along the outward normal. */
  private condition(side: PlaneSide): Piece[] {
    const { type, coefficient = 0 } = this.species[side] ?? {};
    if (type === "dirichlet") return this.at(side);
    const hasFlux = !isNumber(this.formulas.flux, 0);
    // At an insulated end the diffusion drops out.
    if (type === "neumann" && !hasFlux && isNumber(this.formulas[side], 0))
      return this.at(side, COORDINATES[directionOf(side)]);
    const carried = [infix(side === "left" ? "+" : "−"), ...typeset(this.coefficient("flux"), LEVEL.product)];
    const exchange = [
      infix(coefficient < 0 ? "−" : "+"),
      ...times(number(Math.abs(coefficient)), this.at(side)),
    ];
    return [
      ...times(this.coefficient("diffusion"), this.at(side, "n")),
      ...(hasFlux ? carried : []),
      ...(type === "robin" ? exchange : []),
    ];
  }

  private diffusion(): Piece[] {
    const coefficient = this.coefficient("diffusion");
    if (isPlane(this.problem)) {
      const laplacian = [this.derivative("xx"), infix("+"), this.derivative("yy")];
      return isNumber(coefficient, 1) ? laplacian : times(coefficient, fenced(laplacian));
    }
    return this.isSlab && isConstant(this.formulas.diffusion)
      ? times(coefficient, [this.derivative("xx")])
      : this.divergence(times(coefficient, [this.derivative("x")]));
  }

  private divergence(flux: Piece[]): Piece[] {
    if (this.isSlab) return [subscript(fenced(flux), "x")];
    const power = RADIAL_POWERS[this.problem.geometry ?? "slab"];
    const weight = power === 1 ? named("x") : binary("^", named("x"), number(power));
    return times(binary("/", number(1), weight), [subscript(fenced(times(weight, flux)), "x")]);
  }

  private hasOwnLine(field: keyof typeof LETTERS): boolean {
    if (isConstant(this.formulas[field])) return false;
    return field === "diffusion" || this.species[field].length > LONGEST_INLINE;
  }

  /** The formula itself, or the letter of its own line. */
  private coefficient(field: keyof typeof LETTERS): Expression {
    if (!this.hasOwnLine(field)) return this.formula(field);
    const suffix = this.names.length > 1 ? `_${this.species.name}` : "";
    const taken = [...this.names, ...Object.keys(this.problem.parameters)];
    return named((LETTERS[field].find((letter) => !taken.includes(letter + suffix)) ?? field) + suffix);
  }

  /** With the species under the user's names. */
  private formula(field: Exclude<keyof Formulas, "exact">): Expression {
    const written = this.species[field];
    const text = typeof written === "object" ? written.value : written;
    if ((text ?? "").length > LONGEST_SHOWN) return named(field);
    return bottomUp<Expression>((node, parts) =>
      node.kind === "variable" ? named(spell(node.name, { species: this.names })) : withChildren(node, parts),
    )(this.formulas[field]);
  }

  private term(field: Exclude<keyof Formulas, "exact" | "bottom" | "top">, write: () => Piece[]): Piece[] {
    return isNumber(this.formulas[field], 0) ? [] : this.marked(field, write());
  }

  private marked(field: string, pieces: Piece[]): Piece[] {
    return field === this.edited ? pieces.map((piece) => cloneElement(piece, { class: "edited" })) : pieces;
  }

  private derivative(by: string): Piece {
    return subscript([symbol(this.species.name)], by);
  }

  private at(side: PlaneSide, by?: string): Piece[] {
    const end = intervalsOf(this.problem).flat()[PLANE_SIDES.indexOf(side)];
    const place = this.coordinates.with(directionOf(side), typeset(number(end)));
    return [by ? this.derivative(by) : symbol(this.species.name), ...fenced(list(...place, [symbol("t")]))];
  }
}
