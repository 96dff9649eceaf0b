import {
  type Code,
  type Int,
  type IntLike,
  type KernelArray,
  type ModuleBuilder,
  type Real,
  range,
} from "../../../codegen/index.ts";
import { carry } from "../../../codegen/loops.ts";
import { FACTOR } from "../axis-operator.ts";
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
  /** From `factorLine`, and where this solve's begin. */
  factors: KernelArray;
  firstFactor: IntLike;
  /** The fields that hold the right side. */
  right: KernelArray;
  /** Takes the solution, from the last node to the first. */
  accept(nodes: Across, solution: Scalar, rightSide: Real): void;
}

const GROUPS = range(LINES_AT_ONCE / LANES);

/**
 * Writes the two sweeps of `FACTOR`. A batch of lines goes forward and back at once, with a line in each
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
    const { periodic } = this.grid.plane.axes[job.direction];
    const [length, lines, stride, lineStride] =
      job.direction === 0 ? [width, height, 1, pitch] : [height, width, pitch, 1];
    const scalar = (part: (index: number) => Real): Scalar => range(parts).map(part) as Scalar;
    const factor = (which: number, k: Int): Scalar => {
      const at = k.times(FACTOR.count * parts).plus(code.int(job.firstFactor));
      return scalar((part) => job.factors.get(at.shifted(which * parts + part)));
    };
    const slot = (k: Int, group: number, part: number): Int =>
      k.times(GROUPS.length * (parts + 1)).shifted(group * (parts + 1) + part);

    // `carry` would keep a constant 0 as it is.
    const zero = code.variable(code.real(0)).value;
    const zeros = scalar(() => zero);
    code.for(0, batchesOf(lines), (batch) => {
      const start = batch.times(LINES_AT_ONCE * lineStride).plus(code.int(job.field));
      const across = (k: Int, group: number): Across => {
        const at = start.plus(k.times(stride)).shifted(origin + group * LANES * lineStride);
        return {
          get: (fields) => fields.across(lineStride).get(at),
          set: (fields, value) => fields.across(lineStride).set(at, value),
        };
      };
      const [carried, sums] = [0, 1].map(() => GROUPS.map(() => carry(code, zeros)));

      code.for(0, length, (k) => {
        for (const group of GROUPS) {
          const right = across(k, group).get(job.right);
          const scaled = productOf(factor(FACTOR.inverse, k), [right]);
          const y = sumOf(scaled, productOf(factor(FACTOR.fromPrevious, k), carried[group].get()));
          carried[group].set(y);
          for (const [part, value] of [...y, right].entries()) between.set(slot(k, group, part), value);
          if (periodic) sums[group].set(sumOf(sums[group].get(), productOf(factor(FACTOR.toLast, k), y)));
        }
      });

      const end = code.int(length - 1);
      const lasts = GROUPS.map((group) => {
        if (periodic) carried[group].set(sumOf(carried[group].get(), sums[group].get()));
        job.accept(across(end, group), carried[group].get(), between.get(slot(end, group, parts)));
        return carried[group].get();
      });
      code.forReversed(0, length - 1, (k) => {
        for (const group of GROUPS) {
          let y = scalar((part) => between.get(slot(k, group, part)));
          if (periodic) y = sumOf(y, productOf(factor(FACTOR.fromLast, k), lasts[group]));
          const x = sumOf(y, productOf(factor(FACTOR.fromNext, k), carried[group].get()));
          carried[group].set(x);
          job.accept(across(k, group), x, between.get(slot(k, group, parts)));
        }
      });
    });
  }
}
