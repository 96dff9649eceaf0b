import {
  type Code,
  costOfFormulas,
  type Flag,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import { LANES } from "../../../space/plane/compiled/layout.ts";
import { type PlaneEquation, treesOf } from "../../../space/plane/equation.ts";
import { LARGEST_VALUE } from "../../../stepping/newton.ts";
import { RESOLUTIONS } from "../../../stepping/newton-policy.ts";
import type { TunedKernel } from "../kernel.ts";
import { correctionProcedure } from "./correction.ts";
import { isFactored, planCycles } from "./cycles.ts";
import { StepFields, type StepPlan } from "./fields.ts";
import { hasPassedPole } from "./poles.ts";
import { writeResidual } from "./residual.ts";
import { writeBeginning, writeCommit } from "./step-ends.ts";

/** Corrections shrink by a steady ratio. They end once the rest of them would add up to this share of the state. */
const NEGLIGIBLE_REST = 1e-16;
/** Enough for a ratio of 0.95, as of a mode that is stiff in both terms. Past that the plain sweeper is faster. */
const MOST_CORRECTIONS = 600;
/** After so many corrections that have not shrunk, none will. */
const MOST_SETBACKS = 12;
/** z and u + z are summed apart, so corrections that swing out this far leave them with different rounding. */
const LARGEST_SWING = 100;

/** In arithmetic operations a node: of one shift, and of the rest of a correction. */
const SHIFT_COST = 16;
const ROW_COST = 25;
const TYPICAL_CORRECTIONS = 4;

let planeCount = 0;

/**
 * The kernel for a plane. A step repeats one correction until only rounding is left: the residual, a small
 * solve at each node for the reaction, and an alternating-direction cycle for the diffusion. The lanes hold
 * neighbouring nodes, so sequential stepping is as fast as a sweep.
 */
export function planeKernel(equation: PlaneEquation, order: number, timeStep: number): TunedKernel {
  const { weights, denominator } = bdfFormula(order);
  const dt = denominator * timeStep;
  const plan: StepPlan = { equation, weights, dt, cycles: planCycles(equation, weights[0], dt) };
  const rowCosts = plan.cycles.reduce((sum, { shifts }) => sum + ROW_COST + SHIFT_COST * shifts.length, 0);
  const nodeCost = rowCosts + costOfFormulas(equation.species.flatMap(treesOf));
  return {
    name: "alternating directions",
    stepCost: equation.mesh.nodes * TYPICAL_CORRECTIONS * nodeCost,
    key: `plane ${planeCount++}`,
    mostEntries: equation.species.length * equation.mesh.nodes,
    lanes: 1,
    entryLanes: LANES,
    tables: {},
    write: (module, levels) => writeStep(module, new StepFields(module, plan, levels)),
  };
}

function writeStep(module: ModuleBuilder, fields: StepFields): void {
  const begin = module.procedure("begin", ["real"], null, (code, trust) =>
    writeBeginning(code, fields, trust),
  );
  const residual = module.procedure("residual", [], "int", (code) =>
    code.return(writeResidual(code, fields).any().selectInt(1, 0)),
  );
  const correct = correctionProcedure(module, fields);
  const commit = module.procedure("commit", [], null, (code) => writeCommit(code, module, fields));

  const solve = module.procedure("solve", ["real"], "int", (code, trust) => {
    begin(trust);
    const previous = code.variable(code.real(Number.POSITIVE_INFINITY));
    const setbacks = code.variable(code.int(0));
    const peaks = fields.plan.cycles.map(() => code.variable(code.real(0)));
    code.for(0, MOST_CORRECTIONS, (count) => {
      const isIndefinite = residual();
      correct();
      const { worst, isInRange, isSettled } = measure(code, fields, previous.value, count.is(">", 0));
      code.breakIf(isInRange.not());
      for (const [own, peak] of peaks.entries()) peak.value = peak.value.max(fields.size.get(own));
      const hasSwung = peaks
        .map((peak, own) => peak.value.is(">", fields.size.get(own).times(LARGEST_SWING)))
        .reduce((a, b) => a.or(b));
      code.breakIf(isSettled.and(hasSwung.any()));
      // Where the reaction outgrows the step, the plain sweeper judges the root.
      code.if(isSettled, () =>
        code.return(isIndefinite.is("!=", 0).or(hasPassedPole(code, fields)).selectInt(0, 1)),
      );
      setbacks.value = setbacks.value.plus(worst.is(">=", previous.value).any().selectInt(1, 0));
      code.breakIf(setbacks.value.is(">", MOST_SETBACKS));
      previous.value = worst;
    });
    code.return(0);
  });

  module.procedure("step", [], "int", (code) => {
    // Extrapolation can overshoot out of a formula's domain; the old state cannot.
    for (const trust of fields.levels.differences.length > 0 ? [1, 0] : [0]) {
      code.if(solve(trust).is("!=", 0), () => {
        commit();
        code.return(0);
      });
    }
    fields.levels.state.set(0, Number.NaN);
    code.return(1);
  });
}

/** `worst` is the last correction of the species that moved most, against its own size. */
function measure(
  code: Code,
  { plan, moved, size }: StepFields,
  previous: Real,
  hasPrevious: Flag,
): { worst: Real; isInRange: Flag; isSettled: Flag } {
  const { cycles } = plan;
  const [moves, sizes] = [moved, size].map((sums) => cycles.map((_, own) => sums.get(own)));
  const relative = (move: Real, of: Real): Real => move.over(of.is("==", 0).select(1, of));
  const worst = moves.map((move, own) => relative(move, sizes[own])).reduce((a, b) => a.max(b));
  const bound = Math.max(...cycles.map(({ reduction }) => reduction));
  const ratio = isFactored(cycles)
    ? hasPrevious.select(worst.over(previous).max(bound), 1)
    : code.real(bound);
  const leavesLittle = worst.times(ratio).is("<=", code.real(1).minus(ratio).times(NEGLIGIBLE_REST));
  // A formula's own rounding may keep the corrections up, and a species may be nothing but the others' rounding.
  const isNoise = worst
    .is("<=", RESOLUTIONS.float64.noise)
    .or(relative(code.sum(moves), code.sum(sizes)).is("<=", RESOLUTIONS.float64.rounding))
    .and(worst.is(">=", previous));
  return {
    worst,
    isInRange: code.sum(sizes).is("<", LARGEST_VALUE).all(),
    isSettled: leavesLittle.or(isNoise).or(worst.is("<=", NEGLIGIBLE_REST)).all(),
  };
}
