import fc from "fast-check";
import { expect, test } from "vitest";
import { maxNorm } from "../../../numerics/vectors.ts";
import { GeneralLine } from "../../../space/line/general-line.ts";
import { gap, prepareSweeps } from "../../../testing/sweeps.ts";
import { tunedCpuSweeper } from "../sweeper.ts";

const INSULATED = { type: "neumann", value: "0" };

/** In these formulas U stands for the species itself, and V for another one. */
const LINEAR = {
  capacity: ["1", "2", "1 + x"],
  diffusion: ["1", "0", "0.05 + x^2"],
  advection: ["0", "0", "cos(3*x)/4"],
  flux: ["0", "0", "U/5", "V_x/50"],
  reaction: ["0", "-U", "V - 2*U", "x*cos(t) + V"],
  end: [{ value: "1 + sin(5*t)" }, INSULATED, { type: "robin", coefficient: 2.5, value: "V" }],
};
const IN_TIME = { capacity: ["2 + sin(t)"], diffusion: ["1 + t"], reaction: ["V*sin(x + t)"] };
const NONLINEAR = {
  capacity: ["1 + U^2", "1 + V^2/3"],
  diffusion: ["0.1 + U^2", "1/sqrt(1 + U_x^2/9)", "exp(-V^2)"],
  advection: ["V/4"],
  flux: ["U^2/10", "U*V_x/50"],
  reaction: ["U*(1 - V^2)", "1 - U^3", "sin(V)", "-U/(9 + V)"],
  end: [{ type: "neumann", value: "1 - U^3" }],
};

function speciesIn(pools) {
  const any = (field) => fc.constantFrom(...pools.flatMap((pool) => pool[field] ?? []));
  const fields = ["capacity", "diffusion", "advection", "flux", "reaction"].map((field) => [
    field,
    any(field),
  ]);
  return fc.record({ ...Object.fromEntries(fields), left: any("end"), right: any("end"), other: fc.nat(7) });
}

const randomSpec = fc
  .record({
    species: fc
      .constantFrom([LINEAR], [LINEAR, IN_TIME], [LINEAR, IN_TIME, NONLINEAR], [LINEAR, NONLINEAR])
      .chain((pools) => fc.array(speciesIn(pools), { minLength: 1, maxLength: 4 })),
    shape: fc.constantFrom({}, {}, { periodic: true }, { geometry: "cylinder" }, { geometry: "sphere" }),
    grid: fc.record({
      elements: fc.oneof(fc.integer({ min: 3, max: 5 }), fc.integer({ min: 6, max: 40 })),
      scheme: fc.constantFrom("fem", "fd"),
      nodes: fc.constantFrom("s", "s*(1 + s)/2"),
    }),
    order: fc.integer({ min: 1, max: 6 }),
  })
  .map(({ species, shape, grid, order }) => {
    const named = species.map(({ other, left, right, ...formulas }, own) => {
      const ends = shape.periodic ? {} : shape.geometry ? { right } : { left, right };
      const text = JSON.stringify({ ...formulas, ...ends, initial: `1 + cos(${2 + own}*x)/2` });
      return [
        "abcd"[own],
        JSON.parse(text.replaceAll("U", "abcd"[own]).replaceAll("V", "abcd"[other % species.length])),
      ];
    });
    return {
      problem: { endTime: 0.02, ...shape, species: Object.fromEntries(named) },
      grid: { ...grid, steps: 24 },
      parareal: { stepsPerWindow: 8, order, start: "constant" },
    };
  });

test("the kernel agrees with plain stepping, and its lanes with each other to the bit", async () => {
  const kernels = new Set();
  const property = fc.asyncProperty(randomSpec, async (spec) => {
    const run = prepareSweeps(spec, { columns: 5, rows: 9 });
    fc.pre(run.plan.space instanceof GeneralLine);
    const expected = await run.stepPlainly();
    fc.pre(expected.failed.length === 0);
    kernels.add(tunedCpuSweeper(run.plan).engine.kernel.split(",")[0]);
    const together = await run.sweep();
    expect(together.failed).toEqual([]);
    expect(gap(together.levels, expected.levels)).toBeLessThan(1e-12 * maxNorm(expected.levels));
    expect(gap(together.frames, expected.frames)).toBeLessThan(1e-12 * maxNorm(expected.levels));
    const alone = await run.sweep([0, 1, 2].map((n) => [n, n + 1]));
    expect(gap(alone.levels, together.levels)).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
  expect([...kernels]).toEqual(
    expect.arrayContaining([
      "block Thomas",
      "Newton with cyclic block Thomas",
      "Newton with two-ended Thomas",
    ]),
  );
});

/** Each species against its own size. */
async function expectToAgree(spec, tolerance) {
  const run = prepareSweeps(spec, undefined, () => 1);
  const [actual, expected] = [await run.sweep(), await run.stepPlainly()];
  expect([actual.failed, expected.failed]).toEqual([[], []]);
  const length = run.plan.space.size / run.plan.space.species.length;
  for (let from = 0; from < actual.levels.length; from += length) {
    const [own, plain] = [actual, expected].map(({ levels }) => levels.subarray(from, from + length));
    expect(gap(own, plain)).toBeLessThanOrEqual(tolerance * maxNorm(plain));
  }
}

test.each([false, true])("eight species that all react, periodic %s", (periodic) => {
  const names = [..."abcdfghk"];
  const species = names.map((name, k) => [
    name,
    {
      initial: `1 + sin(2*pi*x + ${k})/2`,
      reaction: `${names[(k + 1) % 8]} - ${name}*(${names.join(" + ")})/8`,
    },
  ]);
  return expectToAgree(
    {
      problem: { endTime: 0.5, periodic, species: Object.fromEntries(species) },
      grid: { elements: 12, steps: 20 },
      parareal: { stepsPerWindow: 10, start: "constant" },
    },
    1e-13,
  );
});

test("600 K may sit beside a nanomole", () =>
  expectToAgree(
    {
      problem: {
        endTime: 1,
        left: INSULATED,
        species: {
          T: {
            initial: "600",
            capacity: "4e6",
            diffusion: "4e5",
            reaction: "1e18*c*exp(-2000/T)",
            right: { value: 600 },
          },
          c: { initial: "1e-9*(1 - x^2)", reaction: "-30*c*exp(-2000/T)" },
        },
      },
      grid: { elements: 50, steps: 100 },
      parareal: { stepsPerWindow: 50, order: 3, start: "constant" },
    },
    1e-13,
  ));

test("a block that would need its rows exchanged gives the plain result, or fails", async () => {
  const run = prepareSweeps({
    problem: {
      endTime: 1,
      diffusion: "0",
      periodic: true,
      species: {
        a: { initial: "1", reaction: "(10 - 1e-11)*a - 30*b" },
        b: { initial: "x", reaction: "30*a - 20*b + c" },
        c: { initial: "2", reaction: "a - c" },
      },
    },
    grid: { elements: 4, steps: 10, scheme: "fd" },
    parareal: { stepsPerWindow: 10, order: 1 },
  });
  const [actual, expected] = [await run.sweep(), await run.stepPlainly()];
  const isRight = gap(actual.levels, expected.levels) < 1e-12 * maxNorm(expected.levels);
  expect(isRight || actual.failed.length === 1).toBe(true);
});

test.each(["fem", "fd"])("a very stiff ring keeps its mass under any flux, with %s", async (scheme) => {
  const run = prepareSweeps({
    problem: {
      endTime: 1,
      periodic: true,
      initial: "1 + sin(2*pi*x)^3",
      diffusion: "1 + u^2",
      flux: "5*u^2",
    },
    grid: { elements: 2000, steps: 40, scheme },
    parareal: { stepsPerWindow: 40, start: "constant" },
  });
  const mean = (values) => values.subarray(0, 2000).reduce((sum, value) => sum + value) / 2000;
  expect(Math.abs(mean((await run.sweep()).levels) - mean(run.plan.history))).toBeLessThan(1e-14);
});

test.each([
  { name: "a diffusion that turns negative", given: { diffusion: "0.6 - t" } },
  { name: "a capacity that turns negative", given: { capacity: "0.6 - t" } },
  { name: "a flux with no value", given: { flux: "u*sqrt(0.6 - t)" } },
  {
    name: "a leap over a boundary's pole",
    given: { right: { type: "neumann", value: "t > 0.6 ? -1e3*u/(u + 1e-4) : 0" } },
  },
])("$name fails its own windows only", async ({ given }) => {
  const run = prepareSweeps({
    problem: { endTime: 1, initial: "1", left: INSULATED, right: INSULATED, ...given },
    grid: { elements: 10, steps: 40 },
    parareal: { stepsPerWindow: 10, order: 1 },
  });
  expect((await run.sweep()).failed).toEqual([2, 3]);
});
