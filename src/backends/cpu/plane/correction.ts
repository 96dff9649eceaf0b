import type { Code, Int, ModuleBuilder, Real } from "../../../codegen/index.ts";
import {
  type Across,
  type LineJob,
  LineSolves,
  packFactors,
} from "../../../space/plane/compiled/line-solves.ts";
import type { StepFields } from "./fields.ts";

/**
 * The second part of a correction: a cycle of `AdiPlan` for each species, whose result is added to the change.
 * Each half pass leaves the next one's right side in place of its own, so x itself is never stored.
 */
export function correctionProcedure(module: ModuleBuilder, fields: StepFields): () => void {
  const { grid, given, right } = fields;
  const { cycles, equation } = fields.plan;
  const solves = new LineSolves(module, grid, "real");
  const packed = [0, 1].map((direction) =>
    cycles.flatMap(({ factors }) => factors.map((pair) => packFactors([pair[direction]]))),
  );
  const tables = packed.map(joined);
  const shifts = Float64Array.from(cycles.flatMap((cycle) => cycle.shifts));
  const solve = (code: Code, direction: number, own: Int, pass: Int, accept: LineJob["accept"]): void =>
    solves.write(code, {
      direction,
      field: own.times(grid.layout.length),
      factors: code.constants(tables[direction]),
      firstFactor: pass.times(packed[direction][0].length),
      right,
      accept,
    });

  // Passes are counted on from one species to the next.
  const [alongX, alongY] = [0, 1].map((direction) =>
    module.procedure(`halfPass${direction}`, ["int", "int"], null, (code, own, pass) => {
      const [shift, nextShift] = [pass, pass.plus(direction)].map((index) =>
        code.constants(shifts).get(index),
      );
      const sum = shift.plus(nextShift);
      solve(code, direction, own, pass, (nodes, [x], old) =>
        nodes.set(right, nodes.get(given).minus(old).plus(sum.times(x))),
      );
    }),
  );
  const lastAlongY = module.procedure("lastHalfPass", ["int", "int"], null, (code, own, pass) =>
    applying(code, fields, own, (apply) => solve(code, 1, own, pass, (nodes, [x]) => apply(nodes, x))),
  );

  return module.procedure("correct", [], null, (code) => {
    let end = 0;
    for (const [own, cycle] of cycles.entries()) {
      const first = end;
      end += cycle.shifts.length;
      if (equation.species[own].diffusion === 0) {
        divideByWeight(code, fields, own);
        continue;
      }
      code.for(first, end - 1, (pass) => {
        alongX(own, pass);
        alongY(own, pass);
      });
      alongX(own, end - 1);
      lastAlongY(own, end - 1);
    }
  });
}

/** The whole cycle of a species that does not diffuse. */
function divideByWeight(code: Code, fields: StepFields, own: number): void {
  const { grid, given, plan } = fields;
  applying(code, fields, code.int(own), (apply) =>
    grid.forNodes(code, ({ at }) => {
      const place = grid.placeOf(own, at);
      const nodes: Across = {
        get: (array) => array.across(1).get(place),
        set: (array, value) => array.across(1).set(place, value),
      };
      apply(nodes, nodes.get(given).times(1 / plan.cycles[own].weight));
    }),
  );
}

/** Lets `write` add a correction to every node of a species, and measures it. */
function applying(
  code: Code,
  { change, next, moved, size }: StepFields,
  own: Int,
  write: (apply: (nodes: Across, correction: Real) => void) => void,
): void {
  const [movedSum, sizeSum] = [0, 0].map((zero) => code.variable(code.real(zero)));
  write((nodes, correction) => {
    const [z, value] = [change, next].map((field) => nodes.get(field).plus(correction));
    nodes.set(change, z);
    nodes.set(next, value);
    movedSum.value = movedSum.value.plus(correction.abs());
    sizeSum.value = sizeSum.value.plus(z.abs().plus(value.abs()));
  });
  moved.set(own, movedSum.value.sumOfLanes());
  size.set(own, sizeSum.value.sumOfLanes());
}

function joined(tables: Float64Array[]): Float64Array {
  const all = new Float64Array(tables.length * tables[0].length);
  for (const [index, table] of tables.entries()) all.set(table, index * table.length);
  return all;
}
