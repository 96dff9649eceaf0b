import { posix } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, parareal, StepError } from "./index.ts";

// A damped rotation: its exact flow is the fine stepper, and backward Euler the coarse one.
const flow = ([x, y], from, to) => {
  const [size, cos, sin] = [Math.exp(from - to), Math.cos(to - from), Math.sin(to - from)];
  return Float64Array.of(size * (cos * x - sin * y), size * (sin * x + cos * y));
};
const euler = ([x, y], from, to) => {
  const [a, b] = [1 + to - from, to - from];
  return [(a * x - b * y) / (a * a + b * b), (b * x + a * y) / (a * a + b * b)];
};
const ROTATION = { initial: Float64Array.of(1, 0), endTime: 4, windows: 32, fine: flow, coarse: euler };
const run = (changes = {}) => parareal({ ...ROTATION, ...changes });
const errorOf = ({ states, times }) =>
  Math.max(
    ...states.map(([x, y], n) =>
      Math.hypot(x - flow([1, 0], 0, times[n])[0], y - flow([1, 0], 0, times[n])[1]),
    ),
  );

test("it reaches the exact solution within the tolerance, at every edge", async () => {
  const settings = fc.record({
    windows: fc.integer({ min: 1, max: 40 }),
    tolerance: fc.constantFrom(0, 1e-4, 1e-10),
    relaxation: fc.constantFrom("F", "FCF"),
  });
  const property = fc.asyncProperty(settings, async (changes) => {
    const result = await run(changes);
    expect([result.status, result.states.length, result.times.at(-1)]).toEqual([
      "converged",
      changes.windows + 1,
      4,
    ]);
    expect(errorOf(result)).toBeLessThan(changes.tolerance + 1e-14);
  });
  await fc.assert(property, { seed: 20, numRuns: 40 });
});

/** For u' = -u the error at edge n is the sum over j > k of C(n, j) (F - G)^j G^(n - j). */
test("each iterate is that of the binomial formula", async () => {
  const [F, G] = [Math.exp(-0.5), 1 / 1.5];
  const events = [];
  await parareal({
    initial: [1],
    endTime: 4,
    windows: 8,
    fine: ([u]) => [F * u],
    coarse: async ([u]) => [G * u],
    maxIterations: 3,
    onIteration: (event) => events.push(event),
  });
  let sum = 0;
  for (const [k, binomial] of [1, 8, 28, 56].entries()) {
    sum += binomial * (F - G) ** k * G ** (8 - k);
    expect(events[k]).toMatchObject({ k, exactWindows: k, scale: 1 });
    expect(events[k].states[8][0]).toBeCloseTo(sum, 15);
  }
});

test("all of a sweep's calls start before any ends, and exact windows are left out", async () => {
  const inFlight = [];
  let open = 0;
  const fine = async (state, from, to) => {
    inFlight.push(++open);
    await null;
    open--;
    return flow(state, from, to);
  };
  expect((await run({ fine, windows: 4, maxIterations: 2 })).status).toBe("max-iterations");
  expect(inFlight).toEqual([1, 2, 3, 4, 1, 2, 3]);
});

test("steppers, the norm and the listener may change, keep and reuse their arrays", async () => {
  const [kept, buffer] = [[], new Float64Array(2)];
  const unruly = (step) => (state, from, to) => {
    buffer.set(step(state, from, to));
    kept.push(state);
    for (const old of kept.slice(-40)) old.fill(Number.NaN);
    return buffer;
  };
  const norm = (state) => Math.abs(state.sort()[0]) + Math.abs(state[1]);
  const onIteration = ({ states }) => states.map((state) => state.fill(7));
  const { states } = await run({
    fine: unruly(flow),
    coarse: unruly(euler),
    norm,
    onIteration,
    tolerance: 0,
  });
  expect(states).toEqual((await run({ tolerance: 0 })).states);
  expect([...ROTATION.initial]).toEqual([1, 0]);
});

test.each([1e-200, 1e200])(
  "a solution of size %d takes as many iterations as one of size 1",
  async (size) => {
    expect((await run({ initial: [size, 0] })).iterations.length).toBe((await run()).iterations.length);
  },
);

test("an unstable coarse stepper ends the run as diverged", async () => {
  expect((await run({ coarse: ([x, y]) => [-1.2 * x, -1.2 * y], windows: 64 })).status).toBe("diverged");
});

test.each(["fine", "coarse"])(
  "a cancellation does not wait for %s, and keeps the last whole iterate",
  async (name) => {
    const stop = new AbortController();
    let finished = -1;
    const stalling = (state, from, to) => {
      if (finished < 2 || from < 2) return ROTATION[name](state, from, to);
      queueMicrotask(() => stop.abort());
      return new Promise(() => {});
    };
    const result = await run({ [name]: stalling, signal: stop.signal, onIteration: () => finished++ });
    expect(result).toEqual({ ...(await run({ maxIterations: 2 })), status: "cancelled" });
  },
);

test("a run that is cancelled beforehand calls no stepper", async () => {
  const result = await run({ signal: AbortSignal.abort(), coarse: () => expect.unreachable() });
  expect(result).toEqual({ status: "cancelled", iterations: [], states: [ROTATION.initial], times: [0] });
});

test.each(["fine", "coarse"])("a fault of %s is passed on, or named with its window", async (name) => {
  const failure = (fault) =>
    run({ [name]: (state, from, to) => (from >= 1 ? fault() : flow(state, from, to)) }).catch(
      (error) => error,
    );
  const thrown = new RangeError("no step");
  expect(await failure(() => Promise.reject(thrown))).toBe(thrown);
  expect(
    await failure(() => {
      throw thrown;
    }),
  ).toBe(thrown);
  expect(await failure(() => [1, 2, 3])).toMatchObject({
    field: name,
    message: expect.stringMatching(/2 numbers, but returned 3 values in window 9 of 32/),
  });
  expect((await failure(() => undefined)).message).toMatch(/returned nothing/);
  const error = await failure(() => [1, Number.NaN]);
  expect(error).toBeInstanceOf(StepError);
  expect(error).toMatchObject({ fault: "non-finite", window: 9, time: 1.125 });
  expect(error.message).toMatch(`The ${name} stepper returned NaN for entry 1`);
});

test.each([
  ["initial", []],
  ["initial", [1, Number.NaN]],
  ["initial", "10"],
  ["endTime", 0],
  ["endTime", undefined],
  ["windows", 2.5],
  ["windows", 1e9],
  ["fine", undefined],
  ["coarse", "euler"],
  ["tolerance", -1],
  ["maxIterations", 1.5],
  ["relaxation", "C"],
  ["norm", () => Number.NaN],
  ["signal", true],
  ["onIteration", 1],
  ["tol", 1e-3],
])("the option %s is refused as %o", async (field, value) => {
  const error = await run({ [field]: value }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.field).toBe(field);
});

test("it loads the iteration that solve runs, and nothing that knows of equations", () => {
  const sources = import.meta.glob(["../**/*.ts", "!**/*.test.*"], {
    eager: true,
    query: "?raw",
    import: "default",
  });
  const texts = new Map(Object.entries(sources).map(([path, text]) => [posix.join("core", path), text]));
  const loaded = new Set(["core/index.ts"]);
  for (const path of loaded) {
    for (const [, target] of (texts.get(path) ?? "").matchAll(/^import (?!type)[^;]*from "([^"]*)"/gm))
      loaded.add(target.startsWith(".") ? posix.join(posix.dirname(path), target) : target);
  }
  expect([...loaded]).toContain("parareal/parareal.ts");
  expect(
    [...loaded].filter((path) => !/^(?:core\/|parareal\/|numerics\/vectors|errors|yielder)/.test(path)),
  ).toEqual([]);
});
