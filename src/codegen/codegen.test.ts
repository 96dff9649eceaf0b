import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { arrayEvaluator, compileFormula } from "../formula/evaluate.ts";
import { inputName } from "../formula/tape.ts";
import { formulas, parse, scatter } from "../testing/formulas.ts";
import {
  compile,
  compileOnce,
  emit,
  instantiate,
  lowerFormulas,
  ModuleBuilder,
  range,
  repeatedEvaluator,
} from "./index.ts";

const variants = ["wasm", "javascript"].flatMap((target) => [1, 2, 4].map((lanes) => ({ target, lanes })));

describe.each(variants)("$target on $lanes lanes", ({ target, lanes }) => {
  const build = (write) => {
    const module = new ModuleBuilder(lanes);
    write(module);
    const instance = instantiate(structuredClone(emit(module.tree, target)));
    for (const [name, numbers] of Object.entries(module.tree.contents)) instance.arrays[name].set(numbers);
    return instance;
  };

  test("each lane iterates until it is done, and the loop until all are", () => {
    const { arrays, procedures } = build((module) => {
      const values = module.laneArray("values", 2);
      module.procedure("halve", ["real"], "int", (code, limit) => {
        const [value, count] = [code.variable(values.get(0)), code.variable(code.int(0))];
        code.loop(() => {
          const isLarge = value.value.abs().is(">", limit);
          code.if(isLarge.any(), () => {
            value.value = isLarge.select(value.value.over(2), value.value);
            count.value = count.value.plus(1);
          });
          code.breakIf(isLarge.not().all());
        });
        values.set(1, value.value);
        code.return(count.value);
      });
    });
    arrays.values.set([3, -40, 0.5, 100].slice(0, lanes));
    expect(procedures.halve(1)).toBe({ 1: 2, 2: 6, 4: 7 }[lanes]);
    expect([...arrays.values.subarray(lanes)]).toEqual([0.75, -0.625, 0.5, 0.78125].slice(0, lanes));
  });

  test("procedures pass each other whole vectors, and lanes can be summed", () => {
    const { arrays, procedures } = build((module) => {
      const [own, shared] = [module.laneArray("own", 1), module.sharedArray("shared", 4)];
      const horner = module.procedure("horner", ["real", "int"], "real", (code, x, count) => {
        const sum = code.variable(code.real(0));
        code.forReversed(0, count, (k) => {
          sum.value = sum.value.times(x).plus(shared.get(k));
        });
        code.return(sum.value);
      });
      module.procedure("total", [], "real", (code) => {
        own.set(0, horner(own.get(0), 3));
        shared.set(3, own.get(0).lane(lanes - 1));
        code.return(own.get(0).sumOfLanes());
      });
    });
    arrays.shared.set([1, 2, 3]);
    arrays.own.set(range(lanes));
    expect(procedures.horner(10, 3)).toBe(321);
    expect(procedures.total()).toBe({ 1: 1, 2: 7, 4: 58 }[lanes]);
    expect([...arrays.own]).toEqual([1, 6, 17, 34].slice(0, lanes));
    expect(arrays.shared[3]).toBe(arrays.own[lanes - 1]);
  });

  test.each([1, 3])("lanes get and set numbers a stride of %i apart", (stride) => {
    const { arrays, procedures } = build((module) => {
      const [from, to] = [module.sharedArray("from", 20), module.laneArray("to", 20)];
      module.procedure("copy", ["int"], null, (_, at) =>
        to.across(stride).set(
          at,
          from
            .across(stride)
            .get(at.shifted(2))
            .plus(from.get(at.shifted(2))),
        ),
      );
    });
    arrays.from.set(range(20));
    procedures.copy(5);
    const written = [...arrays.to.entries()].filter(([, value]) => value !== 0);
    expect(written).toEqual(range(lanes).map((lane) => [5 + lane * stride, 14 + lane * stride]));
  });

  test("ints, conversions and gathers", () => {
    const { arrays, procedures } = build((module) => {
      const [own, squares] = [module.laneArray("own", 3), module.sharedArray("squares", 300)];
      module.procedure("run", ["int"], "int", (code, n) => {
        code.for(0, 300, (i) => squares.set(i, i.times(i).toReal()));
        own.set(1, squares.gather(own.get(0)));
        own.set(2, own.gather(code.real(1.5)));
        code.if(n.is("<", 0).or(n.bitwiseAnd(1).is("==", 1)), () => code.return(n.over(2).plus(-1000)));
        code.return(n.is(">", 99).selectInt(own.get(0).toInt(), n.remainder(7)));
      });
    });
    arrays.own.set([299.9, Number.NaN, 3, 17].slice(0, lanes));
    expect([-7, 9, 20, 100].map((n) => procedures.run(n))).toEqual([-1003, -996, 6, 299]);
    const squares = [299 ** 2, 0, 9, 289].slice(0, lanes);
    expect([...arrays.own.subarray(lanes)]).toEqual([...squares, ...squares]);
  });

  test("a load sees the stores and calls before it, whatever its index is made from", () => {
    const { arrays, procedures } = build((module) => {
      const values = module.laneArray("values", 60);
      const double = module.procedure("double", ["int"], null, (_, i) =>
        values.set(i, values.get(i).times(2)),
      );
      module.procedure("run", ["int"], null, (code, i) => {
        const first = values.get(i.shifted(-50));
        values.set(0, first.plus(1));
        const second = values.get(i.shifted(-50));
        double(0);
        const third = values.get(i.shifted(-50));
        code.for(0, 2, () => values.set(0, values.get(i.shifted(-50)).plus(10)));
        for (const [k, value] of [first, second, third].entries())
          values.set(i.shifted(k).shifted(-1), value);
      });
    });
    arrays.values.fill(3);
    procedures.run(50);
    expect([0, 49, 50, 51].map((index) => arrays.values[lanes * index + lanes - 1])).toEqual([28, 3, 4, 8]);
  });

  test("exp is the library's to the last place, over its whole range", () => {
    const special = [0, -0, 1e-300, 709.78, 709.79, -745.1, -745.2, 1e300, -1e300, Infinity, -Infinity, NaN];
    const given = [
      ...special,
      ...[1, 30, 760].flatMap((size) => scatter(2000, [-size, size]).map(([x]) => x)),
    ];
    const { arrays, procedures } = build((module) => {
      const values = module.laneArray("values", given.length / lanes);
      module.procedure("run", [], null, (code) =>
        code.for(0, given.length / lanes, (i) =>
          values.set(i, lowerFormulas(code, [parse("exp(u)")], () => values.get(i))[0]),
        ),
      );
    });
    arrays.values.set(given);
    procedures.run();
    const isNear = (value, expected) =>
      Object.is(value, expected) ||
      Math.abs(value - expected) <= Math.max(Number.EPSILON * Math.min(value, expected), Number.MIN_VALUE);
    expect(given.filter((x, i) => !isNear(arrays.values[i], Math.exp(x)))).toEqual([]);
    expect(arrays.values[0]).toBe(1);
  });

  test("exact formulas have the interpreter's bits", () => {
    const points = [
      ...scatter(12, [-2, 2], [-1, 2], [0, 2]),
      [0, 0, 0],
      [1, 1, 1],
      [NaN, 1, 0],
      [Infinity, 2, 2],
    ];
    const property = fc.property(formulas(4), formulas(2), (...texts) => {
      const trees = texts.map((text) => parse(text));
      const { arrays, procedures } = build((module) => {
        const named = Object.fromEntries(
          [..."uxt01"].map((name) => [name, module.laneArray(name, 16 / lanes)]),
        );
        module.procedure("run", [], null, (code) =>
          code.for(0, 16 / lanes, (i) => {
            const values = lowerFormulas(code, trees, (input) => named[inputName(input)].get(i), "exact");
            for (const [k, value] of values.entries()) named[k].set(i, value);
          }),
        );
      });
      for (const [axis, name] of [..."uxt"].entries()) arrays[name].set(points.map((point) => point[axis]));
      procedures.run();
      for (const [k, tree] of trees.entries()) {
        expect([...arrays[k]]).toEqual(points.map((point) => compileFormula(tree)(...point)));
      }
    });
    fc.assert(property, { seed: lanes, numRuns: 60 });
  });
});

test("the interpreter gives over arrays what it gives point by point", () => {
  const [u, x] = [0, 1].map((axis) =>
    Float64Array.from(scatter(600, [-2, 2], [-1, 2]), (point) => point[axis]),
  );
  const property = fc.property(formulas(4), formulas(1), (...texts) => {
    const trees = texts.map((text) => parse(text));
    const evaluate = arrayEvaluator(trees);
    for (const [t, from, to] of [
      [0.3, 5, 9],
      [1.7, 1, 599],
    ]) {
      const outputs = trees.map(() => new Float64Array(600));
      evaluate({ u, x, t }, outputs, from, to);
      const expected = trees
        .map(compileFormula)
        .map((atPoint) => u.map((_, i) => (i >= from && i < to ? atPoint(u[i], x[i], t) : 0)));
      expect(outputs).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("an evaluator gives the same bits before and after it compiles", () => {
  const u = Float64Array.from(scatter(2501, [-2, 2]), ([value]) => value);
  const trees = ["exp(-u*t) + sqrt(u)", "t", "u < t ? 3 : u^5"].map((text) => parse(text));
  const compiling = vi.spyOn(ModuleBuilder.prototype, "sharedArray");
  const [repeated, plain] = [repeatedEvaluator(trees), arrayEvaluator(trees)];
  for (let call = 0; call < 40; call++) {
    const [actual, expected] = [repeated, plain].map((evaluate) => {
      const outputs = trees.map(() => new Float64Array(u.length));
      evaluate({ u, t: call / 20 }, outputs, call % 3, u.length - (call % 2));
      return outputs;
    });
    expect(actual.every((values, k) => values.every((value, i) => Object.is(value, expected[k][i])))).toBe(
      true,
    );
  }
  expect(compiling).toHaveBeenCalled();
  compiling.mockRestore();
});

test("a name is only a key", () => {
  const module = new ModuleBuilder(1);
  const array = module.sharedArray("]; throw 1; //", 1);
  module.procedure("__proto__", [], null, () => array.set(0, 5));
  for (const { arrays, procedures } of [compile(module.tree), instantiate(emit(module.tree, "javascript"))]) {
    Object.values(procedures)[0]();
    expect(arrays["]; throw 1; //"][0]).toBe(5);
  }
});

test.each([
  [
    "outside its block",
    (code, array) => {
      let inner = null;
      code.for(0, 1, (i) => {
        inner = array.get(i);
      });
      array.set(0, inner);
    },
  ],
  ["expected real, got int", (code, array) => array.set(0, code.int(1))],
  ["is not an int", (_, array) => array.get(0.5)],
  ["has no entry 2", (_, array) => array.get(2)],
  ["a break outside a loop", (code) => code.breakIf(code.mask(true).any())],
  ["returns nothing", (code) => code.return(1)],
])("a mistake is refused as the kernel is written: %s", (message, write) => {
  const module = new ModuleBuilder(2);
  const array = module.laneArray("array", 2);
  expect(() => module.procedure("run", [], null, (code) => write(code, array))).toThrow(message);
});

test("a remembered module is written once, and each instance has a memory of its own", () => {
  let writings = 0;
  const write = () => {
    writings++;
    const module = new ModuleBuilder(1);
    const total = module.sharedArray("total", 1);
    module.procedure("add", ["real"], null, (_, term) => total.set(0, total.get(0).plus(term)));
    return module.tree;
  };
  const [first, second] = [compileOnce("total", write), compileOnce("total", write)];
  first.procedures.add(2);
  second.procedures.add(5);
  expect([writings, first.arrays.total[0], second.arrays.total[0]]).toEqual([1, 2, 5]);
});
