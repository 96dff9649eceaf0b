import {
  type Code,
  type Int,
  type KernelArray,
  ModuleBuilder,
  type ModuleTree,
  type Real,
  range,
} from "../../codegen/index.ts";

/** The lanes of a vector are two poles, and the kernel has room for this many such pairs. */
export const MOST_POLE_PAIRS = 6;

/** All that the kernel's code depends on. */
export interface RationalKernelSize {
  nodes: number;
  levels: number;
  /** Whether C has entries off its diagonal. */
  isCoupled: boolean;
}

/** A tridiagonal matrix as `Tridiagonal` reads one: minus its entries beside the diagonal, and its row sums. */
export const ROW_PARTS = ["Previous", "Next", "Sum"] as const;

type ComplexLanes = [real: Real, imaginary: Real];

const plus = ([a, b]: ComplexLanes, [c, d]: ComplexLanes): ComplexLanes => [a.plus(c), b.plus(d)];
const scaled = ([a, b]: ComplexLanes, factor: Real): ComplexLanes => [a.times(factor), b.times(factor)];
const times = ([a, b]: ComplexLanes, [c, d]: ComplexLanes): ComplexLanes => [
  a.times(c).minus(b.times(d)),
  a.times(d).plus(b.times(c)),
];

/** Adding this and taking it away keeps a decaying recurrence off the slow subnormal numbers. */
const SNAP = 1e-270;

/**
 * out = Re sum over the poles of spread (shift C + A)^-1 C gather . levels, by Thomas's algorithm in
 * complex numbers. `factor(pairs)` reads the matrices and the poles; `apply(pairs)` works on `levels` in
 * place, and returns the sum of their magnitudes.
 */
export function rationalKernel({ nodes, levels, isCoupled }: RationalKernelSize): ModuleTree {
  const module = new ModuleBuilder(2);
  const [A, C] = ["A", "C"].map((matrix) =>
    ROW_PARTS.map((part) => module.sharedArray(matrix + part, nodes)),
  );
  // 0 at a Dirichlet node, and otherwise 1.
  const isFree = module.sharedArray("isFree", nodes);
  // [level][node]. The last node reads one further, and multiplies that by zero.
  const values = module.sharedArray("levels", levels * nodes + 1);
  const sums = module.laneArray("sums", nodes * levels);
  // For each pair, as complex numbers: the shift, the gathering factors, then the spreading ones.
  const poles = module.laneArray("poles", MOST_POLE_PAIRS * 2 * (1 + 2 * levels));
  // For each pair and node: the inverse pivot and the forward multiplier, and the backward one.
  const eliminating = module.laneArray("eliminating", MOST_POLE_PAIRS * 4 * nodes);
  const substituting = module.laneArray("substituting", MOST_POLE_PAIRS * 2 * nodes);
  const eliminated = module.laneArray("eliminated", 2 * nodes);
  const pole = (pair: Int, index: number): ComplexLanes =>
    load(poles, pair.times(1 + 2 * levels).plus(index));

  module.procedure("factor", ["int"], null, (code, pairs) => {
    code.for(0, pairs, (pair) => {
      const shift = pole(pair, 0);
      const passedOn = complexVariable(code);
      code.for(0, nodes, (i) => {
        const [previous, next, sum] = ROW_PARTS.map((_, part): ComplexLanes => {
          const [real, imaginary] = scaled(shift, C[part].get(i));
          return [real.plus(A[part].get(i)), imaginary];
        });
        const excess = plus(sum, times(previous, passedOn.get()));
        const [real, imaginary] = plus(excess, next);
        const free = isFree.get(i);
        const inverse = scaled(
          [real, imaginary.negated()],
          free.over(real.times(real).plus(imaginary.times(imaginary))),
        );
        const at = pair.times(nodes).plus(i);
        store(eliminating, at.times(2), inverse);
        store(eliminating, at.times(2).plus(1), times(inverse, previous));
        store(substituting, at, times(inverse, next));
        passedOn.set(plus(times(inverse, excess), [code.real(1).minus(free), code.real(0)]));
      });
    });
  });

  const eliminate = module.procedure("eliminate", ["int"], null, (code, pair) => {
    const gather = range(levels).map((level) => pole(pair, 1 + level));
    const gathered = (i: Int): ComplexLanes =>
      gather.map((factor, level) => scaled(factor, values.get(i.plus(level * nodes)))).reduce(plus);
    const [carry, behind, here] = range(3).map(() => complexVariable(code));
    if (isCoupled) here.set(gathered(code.int(0)));
    code.for(0, nodes, (i) => {
      const own = isCoupled ? here.get() : gathered(i);
      let row = scaled(own, C[2].get(i));
      if (isCoupled) {
        const ahead = gathered(i.plus(1));
        for (const [part, [real, imaginary]] of [behind.get(), ahead].entries())
          row = plus(row, scaled([own[0].minus(real), own[1].minus(imaginary)], C[part].get(i)));
        behind.set(own);
        here.set(ahead);
      }
      const at = pair.times(nodes).plus(i).times(2);
      carry.set(plus(times(load(eliminating, at), row), times(load(eliminating, at.plus(1)), carry.get())));
      store(eliminated, i, carry.get());
      snap(code, i, carry);
    });
  });

  const substitute = module.procedure("substitute", ["int"], null, (code, pair) => {
    const spread = range(levels).map((level) => pole(pair, 1 + levels + level));
    const carry = complexVariable(code);
    code.forReversed(0, nodes, (i) => {
      const [real, imaginary] = plus(
        load(eliminated, i),
        times(load(substituting, pair.times(nodes).plus(i)), carry.get()),
      );
      carry.set([real, imaginary]);
      spread.forEach(([a, b], level) => {
        const at = i.times(levels).plus(level);
        sums.set(at, sums.get(at).plus(a.times(real).minus(b.times(imaginary))));
      });
      snap(code, i, carry);
    });
  });

  module.procedure("apply", ["int"], "real", (code, pairs) => {
    code.for(0, pairs, (pair) => {
      eliminate(pair);
      substitute(pair);
    });
    const size = code.variable(code.real(0));
    code.for(0, nodes, (i) => {
      const totals = range(levels).map((level) => {
        const at = i.times(levels).plus(level);
        const total = sums.get(at).sumOfLanes();
        sums.set(at, 0);
        values.set(i.plus(level * nodes), total);
        return total.abs();
      });
      size.value = size.value.plus(code.sum(totals));
    });
    code.return(size.value);
  });
  return module.tree;
}

interface ComplexVariable {
  get(): ComplexLanes;
  set(value: ComplexLanes): void;
}

/** It starts at zero. */
function complexVariable(code: Code): ComplexVariable {
  const [real, imaginary] = range(2).map(() => code.variable(code.real(0)));
  return {
    get: () => [real.value, imaginary.value],
    set(value) {
      [real.value, imaginary.value] = value;
    },
  };
}

function snap(code: Code, i: Int, carry: ComplexVariable): void {
  code.if(i.bitwiseAnd(7).is("==", 0), () =>
    carry.set(carry.get().map((part) => part.plus(SNAP).minus(SNAP)) as ComplexLanes),
  );
}

function load(array: KernelArray, index: Int): ComplexLanes {
  const at = index.times(2);
  return [array.get(at), array.get(at.plus(1))];
}

function store(array: KernelArray, index: Int, [real, imaginary]: ComplexLanes): void {
  const at = index.times(2);
  array.set(at, real);
  array.set(at.plus(1), imaginary);
}
