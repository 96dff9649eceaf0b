import {
  type Code,
  type IntLike,
  type KernelArray,
  lowerFormulas,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { type Expression, isNumber } from "../../../formula/tree.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { ScalarLine } from "../../../space/line/scalar-line.ts";
import type { Levels } from "../kernel.ts";
import { lowerTerms, slopeOrZero } from "../terms.ts";
import { declareMasses, type KernelMass, type MassTerm, massTables, rowScale } from "./masses.ts";

/** The forcing g at a node, and its derivative by u. Both are multiplied by dt. */
export interface Forcing {
  source: Real;
  growth: Real;
}

/** The numbers that `KernelProblem` reads. Whatever belongs to K or to a flux is multiplied by dt. */
export function problemTables(line: ScalarLine, dt: number): Record<string, Float64Array> {
  const { system, terms } = line;
  const { nodes, lower, upper, ends, forcing, capacity } = system;
  const slopes = new Float64Array(nodes);
  if (terms.fixedSlope) forcing.slopes(slopes.slice(), 0, slopes);
  const scale = rowScale(system);
  const inRows = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(values).map((value) => (dt * value) / scale);
  return {
    dt: Float64Array.of(dt),
    upper: inRows(upper.subarray(0, -1)),
    lower: inRows(lower.subarray(1)),
    fluxFactors: inRows(ends.map((end) => end.fluxFactor)),
    robinCoefficients: inRows(ends.map((end) => end.robinCoefficient)),
    fixedGrowth: slopes.map((slope) => dt * slope),
    leastCapacity: Float64Array.of(capacity.diagonal.reduce((least, value) => Math.min(least, value))),
    ...massTables(system),
    ...Object.fromEntries(terms.space.map((column, index) => [`space${index}`, column])),
  };
}

/**
 * The scalar equation inside a kernel: C u' + K u = M g + flux, where C is M with the capacity in it.
 * Here dt is the step times BDF's denominator.
 */
export class KernelProblem {
  readonly line: ScalarLine;
  readonly nodes: number;
  readonly levels: Levels;
  /** BDF's, for the step's own change and then for each earlier one. */
  readonly weights: readonly number[];
  readonly mass: KernelMass;
  /** Null where it is `mass`. */
  readonly capacityMass: KernelMass | null;
  readonly leastCapacity: KernelArray;
  /** For each element, K's coupling of its first node's row and of its second's. Without advection they are one. */
  readonly conductances: KernelArray[];
  /** Of the left end and the right. */
  readonly fluxFactors: KernelArray;
  readonly robinCoefficients: KernelArray;
  /** dt dg/du, if that depends on x alone. */
  readonly fixedGrowth: KernelArray;
  /** The two ends' values and then the time columns, after `setClock`. */
  readonly clock: KernelArray;
  private readonly dt: KernelArray;
  private readonly spaceColumns: KernelArray[];

  constructor(module: ModuleBuilder, line: ScalarLine, levels: Levels) {
    const { nodes, lower, upper } = line.system;
    this.line = line;
    this.nodes = nodes;
    this.levels = levels;
    this.weights = bdfFormula(levels.differences.length + 1).weights;
    [this.mass, this.capacityMass] = declareMasses(module, line.system);
    this.leastCapacity = module.sharedArray("leastCapacity", 1);
    const [first, second] = ["upper", "lower"].map((name) => module.sharedArray(name, nodes - 1));
    const isSymmetric = lower.every((value, node) => node === 0 || value === upper[node - 1]);
    this.conductances = [first, isSymmetric ? first : second];
    this.fluxFactors = module.sharedArray("fluxFactors", 2);
    this.robinCoefficients = module.sharedArray("robinCoefficients", 2);
    this.fixedGrowth = module.sharedArray("fixedGrowth", nodes);
    this.clock = module.laneArray("clock", 2 + line.terms.timeFormulas.length);
    this.dt = module.sharedArray("dt", 1);
    this.spaceColumns = line.terms.space.map((_, index) => module.sharedArray(`space${index}`, nodes));
  }

  /** Evaluates all that depends on t alone. */
  setClock(code: Code): void {
    const { endFormulas, terms } = this.line;
    const values = lowerFormulas(code, [...endFormulas, ...terms.timeFormulas], () =>
      this.levels.time.get(0),
    );
    for (const [index, value] of values.entries()) this.clock.set(index, value);
  }

  /** A function that evaluates `trees` at a node. Call this outside the loop: it reads the clock. */
  formulas(code: Code, trees: Expression[]): (node: IntLike, u: Real) => Real[] {
    const times = this.line.terms.timeFormulas.map((_, index) => this.clock.get(2 + index));
    return (node, u) =>
      lowerTerms(code, trees, (input) => {
        if (input.kind === "variable") return u;
        return input.table === "time" ? times[input.index] : this.spaceColumns[input.index].get(node);
      });
  }

  /** Likewise for the forcing. */
  forcing(code: Code): (node: IntLike, u: Real) => Forcing {
    const { value, slope, fixedSlope } = this.line.terms;
    const dt = this.dt.get(0);
    const evaluate = this.formulas(code, fixedSlope ? [value] : [value, slopeOrZero(slope)]);
    return (node, u) => {
      const [g, derivative] = evaluate(node, u);
      return {
        source: isNumber(value, 0) ? g : dt.times(g),
        growth: fixedSlope ? this.fixedGrowth.get(node) : dt.times(derivative),
      };
    };
  }

  /** C rate + M source at a node, in as few terms as will do. */
  massTerms(code: Code, rate: Real, { source, growth }: Forcing): MassTerm[] {
    const { mass, capacityMass } = this;
    const weight = code.real(this.weights[0]);
    if (!capacityMass) return [{ matrix: mass, load: source.plus(rate), weight: weight.minus(growth) }];
    const ofRate = { matrix: capacityMass, load: rate, weight };
    return source.constant === 0
      ? [ofRate]
      : [ofRate, { matrix: mass, load: source, weight: growth.negated() }];
  }

  /** Gives the Dirichlet nodes their values exactly. */
  imposeDirichlet(): void {
    for (const [index, { node, dirichlet }] of this.line.system.ends.entries()) {
      if (dirichlet) this.levels.state.set(node, this.clock.get(index));
    }
  }
}
