import {
  type Code,
  type Int,
  type IntLike,
  type KernelArray,
  type ModuleBuilder,
  type Real,
  range,
  type Variable,
} from "../../../codegen/index.ts";
import { FACTOR_TABLES, type LineFactors } from "../axis-operator.ts";
import type { Grid } from "./grid.ts";
import { batchesOf, LANES, LINES_AT_ONCE } from "./layout.ts";
import { productOf, type Scalar, sumOf } from "./scalars.ts";

/** One node on each of `LANES` neighbouring lines. */
interface Across {
  get(fields: KernelArray): Real;
  set(fields: KernelArray, value: Real): void;
}

/** A solve along every line of one field. */
export interface LineJob {
  direction: number;
  /** Where the field begins in its arrays. */
  field: IntLike;
  /** From `packFactors`, and where this solve's begin. */
  factors: KernelArray;
  firstFactor: IntLike;
  /** The fields that hold the right side. */
  right: KernelArray;
  /** Takes the solution, from the last node to the first. */
  accept(nodes: Across, solution: Scalar, rightSide: Real): void;
}

/** The factors' parts (one if real, two if complex), node by node. */
export function packFactors(parts: LineFactors<Float64Array>[]): Float64Array {
  const tables = FACTOR_TABLES.flatMap((name) => parts.map((part) => part[name]));
  return new Float64Array(tables.length * tables[0].length).map(
    (_, at) => tables[at % tables.length][Math.floor(at / tables.length)],
  );
}

const GROUPS = range(LINES_AT_ONCE / LANES);

/**
 * Writes the two sweeps of `LineFactors`. A batch of lines goes forward and back at once, with a line in each
 * lane, so both directions run the same vector code, and what lies between the sweeps stays in the nearest cache.
 */
export class LineSolves {
  private readonly grid: Grid;
  private readonly parts: number;
  /** For each node and group of lanes: y, then the right side. */
  private readonly between: KernelArray;

  constructor(module: ModuleBuilder, grid: Grid, kind: "real" | "complex") {
    const { width, height } = grid.layout;
    this.grid = grid;
    this.parts = kind === "real" ? 1 : 2;
    this.between = module.laneArray("between", Math.max(width, height) * GROUPS.length * (this.parts + 1));
  }

  write(code: Code, job: LineJob): void {
    const { between, parts } = this;
    const { width, height, pitch, origin } = this.grid.layout;
    const { periodic } = this.grid.equation.mesh.axes[job.direction];
    const [length, lines, stride, lineStride] =
      job.direction === 0 ? [width, height, 1, pitch] : [height, width, pitch, 1];
    const scalar = (part: (index: number) => Real): Scalar => range(parts).map(part) as Scalar;
    const factor = (name: keyof LineFactors<unknown>, k: Int): Scalar => {
      const at = k.times(FACTOR_TABLES.length * parts).plus(code.int(job.firstFactor));
      return scalar((part) => job.factors.get(at.shifted(FACTOR_TABLES.indexOf(name) * parts + part)));
    };
    const slot = (k: Int, group: number, part: number): Int =>
      k.times(GROUPS.length * (parts + 1)).shifted(group * (parts + 1) + part);

    code.for(0, batchesOf(lines), (batch) => {
      const start = batch.times(LINES_AT_ONCE * lineStride).plus(code.int(job.field));
      const across = (k: Int, group: number): Across => {
        const at = start.plus(k.times(stride)).shifted(origin + group * LANES * lineStride);
        return {
          get: (fields) => fields.across(lineStride).get(at),
          set: (fields, value) => fields.across(lineStride).set(at, value),
        };
      };
      const [carried, sums] = [0, 1].map(() => GROUPS.map(() => new Carried(code, parts)));

      code.for(0, length, (k) => {
        for (const group of GROUPS) {
          const right = across(k, group).get(job.right);
          const own = productOf(factor("inverse", k), [right]);
          const y = sumOf(own, productOf(factor("fromPrevious", k), carried[group].value));
          carried[group].value = y;
          for (const [part, value] of [...y, right].entries()) between.set(slot(k, group, part), value);
          if (periodic) sums[group].value = sumOf(sums[group].value, productOf(factor("toLast", k), y));
        }
      });

      const end = code.int(length - 1);
      const lasts = GROUPS.map((group) => {
        if (periodic) carried[group].value = sumOf(carried[group].value, sums[group].value);
        job.accept(across(end, group), carried[group].value, between.get(slot(end, group, parts)));
        return carried[group].value;
      });
      code.forReversed(0, length - 1, (k) => {
        for (const group of GROUPS) {
          let own = scalar((part) => between.get(slot(k, group, part)));
          if (periodic) own = sumOf(own, productOf(factor("fromLast", k), lasts[group]));
          const x = sumOf(own, productOf(factor("fromNext", k), carried[group].value));
          carried[group].value = x;
          job.accept(across(k, group), x, between.get(slot(k, group, parts)));
        }
      });
    });
  }
}

/** A scalar that a loop moves on, from zero. */
class Carried {
  private readonly parts: Variable<Real>[];

  constructor(code: Code, parts: number) {
    this.parts = range(parts).map(() => code.variable(code.real(0)));
  }

  get value(): Scalar {
    return this.parts.map((part) => part.value) as Scalar;
  }

  set value(value: Scalar) {
    for (const [index, part] of value.entries()) this.parts[index].value = part;
  }
}
