import type { Code, Int, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { hasLineSolves } from "../../../space/plane/axis-operator.ts";
import { type LineJob, LineSolves, packFactors } from "../../../space/plane/compiled/line-solves.ts";
import type { StepFields } from "./fields.ts";

/**
 * The second part of a correction: a cycle of `AdiPlan` for each species, whose result is added to the change.
 * Each half pass leaves the next one's right side in place of its own, and only the last leaves x.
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
    solve(code, 1, own, pass, (nodes, [x]) => nodes.set(right, x)),
  );
  const apply = module.procedure("apply", ["int", "real"], null, (code, own, factor) =>
    writeApplication(code, fields, own, factor),
  );

  return module.procedure("correct", [], null, (code) => {
    let end = 0;
    for (const [own, { shifts, weight }] of cycles.entries()) {
      const first = end;
      end += shifts.length;
      const diffuses = hasLineSolves(equation.species[own].operators);
      if (diffuses) {
        code.for(first, end - 1, (pass) => {
          alongX(own, pass);
          alongY(own, pass);
        });
        alongX(own, end - 1);
        lastAlongY(own, end - 1);
      }
      apply(own, diffuses ? 1 : 1 / weight);
    }
  });
}

/** Adds `factor` times a species' `right` to its change, and measures that. */
function writeApplication(code: Code, fields: StepFields, own: Int, factor: Real): void {
  const { grid, moved, size } = fields;
  const [change, next, right] = [fields.change, fields.next, fields.right].map((field) => field.across(1));
  const [movedSum, sizeSum] = [0, 0].map((zero) => code.variable(code.real(zero)));
  const field = own.times(grid.layout.length);
  grid.forNodes(code, ({ at }) => {
    const place = at.plus(field);
    const correction = right.get(place).times(factor);
    const [z, value] = [change, next].map((values) => values.get(place).plus(correction));
    change.set(place, z);
    next.set(place, value);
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
