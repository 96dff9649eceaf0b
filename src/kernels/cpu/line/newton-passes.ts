import type { Code, Int, Mask, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { dependsOn } from "../../../formula/tree.ts";
import type { KernelEquation } from "../../../space/line/compiled/equation.ts";
import { RESOLUTIONS } from "../../../stepping/newton-policy.ts";
import type { NewtonArrays, NewtonPasses } from "../newton-step.ts";
import { passesBlowUp } from "../root-check.ts";
import { isAcrossPole, isWronglySigned, loadedNodes } from "./checks.ts";
import type { LineSolve } from "./solve.ts";

/** The share of a correction that the solve's own rounding may leave. */
const SOLVE_ROUNDING = 1e-14;

/** Whether it is one species, whose load is its only nonlinear term. */
export function isSemilinear({ species, linear, hasLinearTransport }: KernelEquation): boolean {
  return !linear && hasLinearTransport && species.length === 1 && !dependsOn(species[0].capacity.value, "t");
}

export function linePasses(module: ModuleBuilder, solve: LineSolve, arrays: NewtonArrays): NewtonPasses {
  const { equation, levels, elimination, isFactoredOnce, needsOnePass } = solve;
  const { species, linear } = equation;
  const { change } = levels;
  const checksTangent = isSemilinear(equation);
  const reusesMatrix = !(isFactoredOnce || needsOnePass || checksTangent || solve.loadTable);

  const pass = (name: string, mode: "factor" | "solve" | "reuse"): ((active: Real) => void) =>
    module.procedure(name, ["real"], null, (code, active) => {
      const isActive = active.is("!=", 0);
      const [moved, changed] = [0, 0].map((zero) => species.map(() => code.variable(code.real(zero))));
      solve.solve(code, mode, change, (line, node, corrections) => {
        for (const [row, entry] of line.entriesOf(node).entries()) {
          const correction = module.lanes > 1 ? isActive.select(corrections[row], 0) : corrections[row];
          const total = change.get(entry).plus(correction);
          change.set(entry, total);
          if (checksTangent) elimination.reduced[row].set(node, correction);
          moved[row].value = moved[row].value.plus(correction.abs());
          changed[row].value = changed[row].value.plus(total.abs());
        }
      });
      for (const row of species.keys()) {
        arrays.moved.set(row, isActive.select(moved[row].value, arrays.moved.get(row)));
        arrays.changed.set(row, changed[row].value);
      }
    });
  const correct = pass("correct", reusesMatrix ? "factor" : "solve");
  const tabulate =
    solve.loadTable && module.procedure("tabulate", [], null, (code) => solve.tabulateLoads(code, change));

  const isRefused = module.procedure("isRefused", ["real"], "real", (code, isGuessed) => {
    const line = solve.line(code);
    const after = (node: Int): Real[] => solve.trial(line, change, node);
    const isIndefinite = (): Mask => elimination.verdict.get(0).is("<", 0);
    // A step that outruns a growth holds the solution on a branch that it would leave, so a free one is shortened.
    const hasBlownUp = linear
      ? code.mask(false)
      : levels.isAdaptive
        ? isIndefinite()
        : passesBlowUp(code, arrays, isIndefinite).or(isIndefinite().and(isGuessed.is("!=", 0)));
    const isUnsound = isAcrossPole(code, line, (node) => line.read(levels.state, node), after).or(
      isWronglySigned(code, line, after),
    );
    code.return(hasBlownUp.or(isUnsound).select(1, 0));
  });

  return {
    beginStep: (code) => solve.line(code).setClock(levels.time.get(0)),
    // The tangent's check renews the table of loads for the next pass.
    beginIteration: checksTangent ? () => tabulate?.() : undefined,
    correct(active) {
      if (!checksTangent) tabulate?.();
      correct(active);
    },
    correctAgain: reusesMatrix ? pass("correctAgain", "reuse") : undefined,
    isExact: checksTangent ? tangentCheck(module, solve, arrays) : (code) => code.mask(needsOnePass),
    isAcceptable: (_, isGuessed) => isRefused(isGuessed).is("==", 0),
    endStep: (code) => solve.imposeDirichlet(code),
  };
}

/** What the load's tangent missed is the whole residual after a pass. Where that is small, no second solve need confirm it. */
function tangentCheck(
  module: ModuleBuilder,
  solve: LineSolve,
  arrays: NewtonArrays,
): (code: Code, relativeCorrection: Real) => Mask {
  const { levels, loadTable, elimination } = solve;
  const leastCapacity = module.sharedArray("leastCapacity", 1);
  // It sums what the tangent missed, or enough of it to pass the limit.
  const missed = module.procedure("missed", ["real"], "real", (code, limit) => {
    const line = solve.line(code);
    const sum = code.variable(code.real(0));
    code.for(...loadedNodes(line), (node) => {
      const [[u], correction] = [solve.trial(line, levels.change, node), elimination.reduced[0].get(node)];
      const [before] = loadTable ? [] : line.loadsAt(node, [u.minus(correction)]);
      const [value, slope] = loadTable?.map((table) => table.get(node)) ?? [before.value, before.byValue[0]];
      const [now] = line.loadsAt(node, [u]);
      sum.value = sum.value.plus(now.value.minus(value).minus(slope.times(correction)).abs());
      if (loadTable) solve.storeLoad(node, now);
      else code.breakIf(sum.value.is(">", limit).all());
    });
    code.return(sum.value);
  });
  return (_, relativeCorrection) => {
    const tolerance = levels.tolerance.get(0);
    const negligible = arrays.held
      .get(0)
      .times(tolerance)
      .plus(arrays.changed.get(0).times(RESOLUTIONS.float64.rounding));
    const limit = negligible.times(levels.weights.get(0)).times(leastCapacity.get(0));
    return missed(limit).is("<=", limit).and(relativeCorrection.times(SOLVE_ROUNDING).is("<", tolerance));
  };
}
