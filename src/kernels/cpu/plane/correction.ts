import { type Code, type Int, type ModuleBuilder, range } from "../../../codegen/index.ts";
import { FACTOR } from "../../../space/plane/axis-operator.ts";
import { LineSolves } from "../../../space/plane/compiled/line-solves.ts";
import { roomForShifts } from "./cycles.ts";
import type { StepFields } from "./fields.ts";

/**
 * The second part of a pass: a damping's cycle of `AdiPlan` for each species, which turns its `right` into x.
 * Each half pass leaves the next one's right side in place of its own, and only the last leaves x.
 */
export function cycleProcedure(module: ModuleBuilder, fields: StepFields): (damping: Int) => void {
  const { grid } = fields;
  const [given, right] = [fields.given.array, fields.right.array];
  const solves = new LineSolves(module, grid, "real");
  const room = roomForShifts(grid.plane);
  const shifts = module.sharedArray("shifts", room + 1);
  const lengths = grid.plane.axes.map(({ nodes }) => FACTOR.count * nodes);
  const factors = lengths.map((length, direction) =>
    module.sharedArray(`factors${direction}`, room * length),
  );
  const [alongX, alongY, lastAlongY] = [0, 1, 1].map((direction, kind) =>
    module.procedure(`halfPass${kind}`, ["int", "int"], null, (code, field, pass) => {
      const sum = shifts.get(pass).plus(shifts.get(pass.plus(direction)));
      solves.write(code, {
        direction,
        field,
        factors: factors[direction],
        firstFactor: pass.times(lengths[direction]),
        right,
        accept: (nodes, [x], old) =>
          nodes.set(right, kind === 2 ? x : nodes.get(given).minus(old).plus(sum.times(x))),
      });
    }),
  );

  return module.procedure("cycle", ["int"], null, (code, damping) => {
    for (const species of range(fields.species)) {
      const field = species * grid.layout.length;
      const end = fields.cycle(damping, species, "endShift").toInt();
      code.for(fields.cycle(damping, species, "firstShift").toInt(), end, (pass) => {
        alongX(field, pass);
        code.if(
          pass.is("<", end.minus(1)),
          () => alongY(field, pass),
          () => lastAlongY(field, pass),
        );
      });
    }
  });
}

/** Adds a species' `right` to its change, and measures both. */
export function addCorrection(code: Code, fields: StepFields, species: number): void {
  const { grid, state, change, trial, right, moved, changed } = fields;
  const movedSum = code.variable(code.real(0));
  const size = grid.sum(code, (nodes) => {
    const correction = right.get(species, nodes);
    const corrected = change.get(species, nodes).plus(correction);
    change.set(species, nodes, corrected);
    trial.set(species, nodes, state.get(species, nodes).plus(corrected));
    movedSum.value = movedSum.value.plus(correction.abs());
    return corrected.abs();
  });
  moved.set(species, movedSum.value.sumOfLanes());
  changed.set(species, size);
}
