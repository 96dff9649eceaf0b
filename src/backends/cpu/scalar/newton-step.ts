import type { Code, Int, KernelArray, Mask, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { LARGEST_VALUE, MAX_NEWTON_PASSES, SETTLING } from "../../../stepping/newton.ts";
import { writeNewtonPass } from "./newton-pass.ts";
import type { KernelProblem } from "./problem.ts";
import { writeRootCheck } from "./root-check.ts";

/** The weights of the last one, two or three changes that extrapolate them. More would only amplify rounding. */
const EXTRAPOLATIONS = [[], [1], [2, -1], [3, -3, 1]];

/** After a larger correction, relative to the state, the solve's own rounding needs another pass. */
const LARGEST_FINAL_CORRECTION = 1e-4;

/**
 * A nonlinear step by Newton's method, with the lanes side by side: one that has settled or failed
 * stands still while the others go on. A pass that leaves only rounding needs no other to confirm it.
 */
export function writeNewtonStep(module: ModuleBuilder, problem: KernelProblem): void {
  const { levels, weights, nodes } = problem;
  const newton = writeNewtonPass(module, problem);
  const { change } = newton;
  const isPhysical = writeRootCheck(module, problem, newton);

  /** Takes and returns 1 or 0 in each lane: whether it is to be solved, and whether it has been. */
  const iterate = module.procedure("iterate", ["real", "real"], "real", (code, wanted, stateSum) => {
    const isActive = code.variable(wanted.is("!=", 0));
    const isSolved = code.variable(code.mask(false));
    const previous = code.variable(code.real(Number.POSITIVE_INFINITY));
    newton.begin();
    code.for(0, MAX_NEWTON_PASSES, (pass) => {
      const { moved, changed } = newton.correct(isActive.value.select(1, 0));
      const settle = (hasSettled: Mask): void => {
        const isDone = isActive.value.and(hasSettled);
        code.if(isDone.any(), () => {
          isSolved.value = isSolved.value.or(isDone.and(isPhysical(changed, stateSum).is("!=", 0)));
        });
        isActive.value = isActive.value.and(hasSettled.not());
        code.breakIf(isActive.value.any().not());
      };
      const size = stateSum.plus(changed);
      const relative = moved.over(size.is("==", 0).select(1, size));
      isActive.value = isActive.value.and(size.is("<", LARGEST_VALUE));
      settle(isSettled(pass, relative, previous.value));

      const negligible = size.times(SETTLING.predicted).plus(changed.times(SETTLING.rounding));
      const limit = negligible.times(weights[0]).times(problem.leastCapacity.get(0));
      settle(newton.missed(limit).is("<=", limit).and(relative.is("<", LARGEST_FINAL_CORRECTION)));
      previous.value = relative;
    });
    code.return(isSolved.value.select(1, 0));
  });

  module.procedure("step", [], "int", (code) => {
    problem.setClock(code);
    const stateSum = extrapolate(code, problem, change);
    const solve = (wanted: Mask): Mask => iterate(wanted.select(1, 0), stateSum).is("!=", 0);
    const isAlive = stateSum.is("<", LARGEST_VALUE);
    const isSolved = code.variable(solve(isAlive));

    // Extrapolation can overshoot out of a formula's domain; the old state cannot.
    const retries = isAlive.and(isSolved.value.not()).and(code.mask(levels.differences.length > 0));
    const overwrite = (where: Mask, value: number): void =>
      code.for(0, nodes, (node) => change.set(node, where.select(value, change.get(node))));
    code.if(retries.any(), () => {
      overwrite(retries, 0);
      isSolved.value = isSolved.value.or(solve(retries));
    });

    code.if(isSolved.value.all().not(), () => overwrite(isSolved.value.not(), Number.NaN));
    code.for(0, nodes, (node) => levels.commit(node, change.get(node)));
    problem.imposeDirichlet();
    code.return(isSolved.value.any().selectInt(0, 1));
  });
}

/** Guesses the change. Returns the sum of the state's magnitudes, which the same loop can gather. */
function extrapolate(code: Code, { levels, nodes }: KernelProblem, change: KernelArray): Real {
  const weights = EXTRAPOLATIONS[Math.min(levels.differences.length, EXTRAPOLATIONS.length - 1)];
  const stateSum = code.variable(code.real(0));
  code.for(0, nodes, (node) => {
    change.set(node, code.sum(weights.map((weight, k) => levels.differences[k].get(node).times(weight))));
    stateSum.value = stateSum.value.plus(levels.state.get(node).abs());
  });
  return stateSum.value;
}

/** `isSettled` of stepping/newton.ts, in each lane. */
function isSettled(pass: Int, correction: Real, previous: Real): Mask {
  const { rounding, quadratic, predicted, noise, patience } = SETTLING;
  const passes = pass.toReal();
  const isPredicted = correction
    .is("<", quadratic)
    .and(correction.times(correction).is("<=", previous.times(predicted)));
  const isNoise = correction.is("<=", noise).and(correction.is(">", previous.times(0.5)));
  return correction
    .is("<=", rounding)
    .or(passes.is(">", 0).and(isPredicted))
    .or(passes.is(">=", patience).and(isNoise));
}
