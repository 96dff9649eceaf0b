import type { Code, Int, KernelArray, Mask, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { LARGEST_VALUE, MAX_NEWTON_PASSES, SETTLING } from "../../../stepping/newton.ts";
import { Elimination } from "./elimination.ts";
import type { KernelProblem } from "./problem.ts";
import { writeRootCheck } from "./root-check.ts";

/** The weights of the last one, two or three changes that extrapolate them. More would only amplify rounding. */
const EXTRAPOLATIONS = [[], [1], [2, -1], [3, -3, 1]];

/** After a larger correction, relative to the state, the solve's own rounding needs another pass. */
const LARGEST_FINAL_CORRECTION = 1e-4;

/** Where `correct` leaves the sums of the magnitudes of the correction, the change and the state. */
const [MOVED, CHANGED, HELD] = [0, 1, 2];

/**
 * A nonlinear step by Newton's method, with the lanes side by side: one that has settled or failed
 * stands still while the others go on. Only the forcing is nonlinear, so what its tangent missed is the
 * whole residual after a pass. Where that is rounding, no second solve is needed to confirm it.
 */
export function writeNewtonStep(module: ModuleBuilder, problem: KernelProblem): void {
  const { levels, weights, nodes } = problem;
  const { from, to } = problem.line.terms;
  const elimination = new Elimination(module, problem);
  const [change, sources, growths, corrections] = ["change", "sources", "growths", "corrections"].map(
    (name) => module.laneArray(name, nodes),
  );
  const sums = module.laneArray("sums", 3);
  const isPhysical = writeRootCheck(module, problem, change, elimination.inversePivot);

  /** Evaluates the forcing at the present change. Returns what the last tangent missed of it, summed. */
  const linearise = module.procedure("linearise", [], "real", (code) => {
    const forcingAt = problem.forcing(code);
    const missed = code.variable(code.real(0));
    code.for(from, to, (node) => {
      const { source, growth } = forcingAt(node, levels.state.get(node).plus(change.get(node)));
      const onTangent = growths.get(node).times(corrections.get(node));
      missed.value = missed.value.plus(source.minus(sources.get(node)).minus(onTangent).abs());
      sources.set(node, source);
      growths.set(node, growth);
    });
    code.return(missed.value);
  });

  const correct = module.procedure("correct", ["real"], null, (code, active) => {
    const atMiddle = elimination.inward(code, true, (node) => {
      const z = change.get(node);
      const changes = [z, ...levels.differences.map((past) => past.get(node))];
      const rate = code.sum(changes.map((value, k) => value.times(-weights[k])));
      return {
        trial: levels.state.get(node).plus(z),
        rate,
        source: sources.get(node),
        growth: growths.get(node),
      };
    });
    const isActive = active.is("!=", 0);
    const totals = [MOVED, CHANGED, HELD].map(() => code.variable(code.real(0)));
    elimination.outward(code, atMiddle, (node, proposed) => {
      const correction = isActive.select(proposed, 0);
      const z = change.get(node).plus(correction);
      change.set(node, z);
      corrections.set(node, correction);
      for (const [k, term] of [correction, z, levels.state.get(node)].entries()) {
        totals[k].value = totals[k].value.plus(term.abs());
      }
    });
    for (const [k, total] of totals.entries()) sums.set(k, total.value);
  });

  /** Takes and returns 1 or 0 in each lane: whether it is to be solved, and whether it has been. */
  const iterate = module.procedure("iterate", ["real"], "real", (code, wanted) => {
    const isActive = code.variable(wanted.is("!=", 0));
    const isSolved = code.variable(code.mask(false));
    const previous = code.variable(code.real(Number.POSITIVE_INFINITY));
    const settle = (hasSettled: Mask): void => {
      const isDone = isActive.value.and(hasSettled);
      code.if(isDone.any(), () => {
        isSolved.value = isSolved.value.or(isDone.and(isPhysical().is("!=", 0)));
      });
      isActive.value = isActive.value.and(hasSettled.not());
      code.breakIf(isActive.value.any().not());
    };
    linearise();
    code.for(0, MAX_NEWTON_PASSES, (pass) => {
      correct(isActive.value.select(1, 0));
      const size = sums.get(HELD).plus(sums.get(CHANGED));
      const relative = sums.get(MOVED).over(size.is("==", 0).select(1, size));
      isActive.value = isActive.value.and(size.is("<", LARGEST_VALUE));
      settle(isSettled(pass, relative, previous.value));
      const allowed = size.times(SETTLING.predicted).plus(sums.get(CHANGED).times(SETTLING.rounding));
      const isExact = linearise().is("<=", allowed.times(weights[0]));
      settle(isExact.and(relative.is("<", LARGEST_FINAL_CORRECTION)));
      previous.value = relative;
    });
    code.return(isSolved.value.select(1, 0));
  });

  module.procedure("step", [], "int", (code) => {
    problem.setClock(code);
    extrapolate(code, problem, change);
    const anyEntry = levels.state.get(nodes >> 1);
    const isAlive = anyEntry.is("==", anyEntry);
    const isSolved = code.variable(iterate(isAlive.select(1, 0)).is("!=", 0));

    // Extrapolation can overshoot out of a formula's domain; the old state cannot.
    const retries = isAlive.and(isSolved.value.not()).and(code.mask(levels.differences.length > 0));
    const overwrite = (where: Mask, value: number): void =>
      code.for(0, nodes, (node) => change.set(node, where.select(value, change.get(node))));
    code.if(retries.any(), () => {
      overwrite(retries, 0);
      isSolved.value = isSolved.value.or(iterate(retries.select(1, 0)).is("!=", 0));
    });

    code.if(isSolved.value.all().not(), () => overwrite(isSolved.value.not(), Number.NaN));
    code.for(0, nodes, (node) => levels.commit(node, change.get(node)));
    problem.imposeDirichlet();
    code.return(isSolved.value.any().selectInt(0, 1));
  });
}

function extrapolate(code: Code, { levels, nodes }: KernelProblem, change: KernelArray): void {
  const weights = EXTRAPOLATIONS[Math.min(levels.differences.length, EXTRAPOLATIONS.length - 1)];
  code.for(0, nodes, (node) =>
    change.set(node, code.sum(weights.map((weight, k) => levels.differences[k].get(node).times(weight)))),
  );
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
