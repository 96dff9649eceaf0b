/** Newton's method can settle on a root that no smaller step leads to. A kernel fails such a step. */
import type { Code, Int, IntLike, KernelArray, Mask, Real } from "../../codegen/index.ts";
import type { NewtonArrays } from "./newton-step.ts";

/** The lanes in which `test` holds at any index from `from` up to `to`. */
export function anywhere(code: Code, from: number, to: IntLike, test: (index: Int) => Mask): Mask {
  const found = code.variable(code.mask(false));
  code.for(from, to, (index) => {
    found.value = found.value.or(test(index));
  });
  return found.value;
}

/** Whether a pole lies between two states, at which a formula's `poleFactors` have these values. */
export function passesPole(code: Code, before: Real[], after: Real[]): Mask {
  const falls = (from: Real, to: Real): Mask => from.is(">", 0).and(to.is("<", 0));
  return before.reduce(
    (passes, factor, k) => passes.or(falls(factor, after[k])).or(falls(after[k], factor)),
    code.mask(false),
  );
}

/** Past a blow-up the matrix is indefinite, and the change is larger than the state. */
export function passesBlowUp(code: Code, arrays: NewtonArrays, isIndefinite: () => Mask): Mask {
  const size = arrays.levels.length();
  const largest = (values: KernelArray): Real => {
    const bound = code.variable(code.real(0));
    code.for(0, size, (entry) => {
      bound.value = bound.value.max(values.get(entry).abs());
    });
    return bound.value;
  };
  const passes = code.variable(code.mask(false));
  const mayExceedState = arrays
    .total(code, arrays.changed)
    .times(size.toReal())
    .is(">", arrays.total(code, arrays.held));
  code.if(mayExceedState.any(), () => {
    const isSuspect = isIndefinite();
    code.if(isSuspect.any(), () => {
      passes.value = isSuspect.and(largest(arrays.levels.change).is(">", largest(arrays.levels.state)));
    });
  });
  return passes.value;
}
