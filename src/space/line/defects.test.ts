import { describe, expect, test } from "vitest";
import { solve } from "../../run/solve.ts";

const INSULATED = { type: "neumann" };

function run(problem, grid = {}) {
  const spec = {
    problem: { endTime: 1, initial: "1", ...problem },
    grid: { elements: 20, steps: 200, ...grid },
    parareal: { stepsPerWindow: 50 },
  };
  return solve(spec, { backend: "cpu", threads: 1 });
}

test.each([
  [{ capacity: "x - 0.5" }, /^problem.capacity: gives -0.475 at x = 0.025; it must be positive/],
  [{ capacity: 0, periodic: true }, /^problem.capacity: gives 0 .* tiny capacity/],
  [{ diffusion: "-u" }, /^problem.diffusion: gives -1/],
  [
    { species: { a: {}, b: { flux: "log(a - 5)" } } },
    /^problem.species.b.flux: gives NaN at x = 0.025, a = /,
  ],
  [{ species: { a: {}, b: { initial: "sqrt(x - 2)" } } }, /^problem.species.b.initial: gives NaN/],
])("%j is refused at the start", async (problem, message) => {
  await expect(run(problem)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ diffusion: "1.4 - x - t" }, /diffusion turns negative .* at x = 0.975,.* t = 0.43,/],
  [{ capacity: "1 - 2*t*x" }, /capacity turns negative .* at x = 0.975,.* t = 0.515,/],
  [
    { periodic: true, species: { a: { source: "-2" }, b: { diffusion: "1e-3*(a + x)" } } },
    /diffusion of b turns negative .* at x = 0.025, a = -0.0.* t = 0.52/,
  ],
  [{ flux: "sqrt(0.502 - t)" }, /flux is not finite for x = 0.025 .* t = 0.505,/],
  [
    { right: { type: "neumann", value: "u^2*log(0.502 - t)" } },
    /right end's value is not finite .* t = 0.505,/,
  ],
])("%j is named with its place and time", async (problem, message) => {
  await expect(run(problem)).rejects.toMatchObject({
    name: "StepError",
    message: expect.stringMatching(message),
  });
});

test("a diffusion that a front's undershoot takes just below 0 is no fault", async () => {
  const problem = {
    domain: [-3, 3],
    initial: "max(1 - x^2, 0)",
    diffusion: "2*u",
    left: INSULATED,
    right: INSULATED,
  };
  expect((await run(problem, { elements: 120 })).status).toBe("converged");
});

test.each([
  { initial: "abs(x - 0.5) < 0.2", diffusion: "0.1*u", left: INSULATED, right: INSULATED },
  { initial: 0.01, diffusion: "u^3", left: { value: 1 }, right: INSULATED },
  { initial: "0.01 + (x < 0.5)", capacity: "sqrt(u)", diffusion: 0.01, periodic: true },
])("%j is sent from the overshoot of finite elements to finite volumes, which solve it", async (problem) => {
  await expect(run(problem)).rejects.toThrow(/overshoot a jump .* Set grid.scheme to "fd"/);
  expect((await run(problem, { scheme: "fd" })).status).toBe("converged");
});

test("finite volumes need no source at a Dirichlet node", async () => {
  const { final } = await run({ source: "1/sqrt(x)", diffusion: "1 + t" }, { scheme: "fd" });
  expect(final.every(Number.isFinite)).toBe(true);
});

describe("following the Peclet warning's advice removes it", () => {
  const advice = async (problem, grid) =>
    (await run({ endTime: 0.01, ...problem }, grid)).warnings.find((warning) => warning.includes("Peclet"));
  const numberAfter = (words, text) => Number(new RegExp(`${words} ([\\d.e-]*\\d)`).exec(text)[1]);

  test.each([
    [{ advection: 100 }, {}],
    [{ advection: "40/sqrt(x + 0.01)" }, {}],
    [{ advection: "100*sin(2*pi*t/0.01)" }, { nodes: "s^2" }],
    [{ species: { a: {}, b: { flux: "60*b^2", initial: "sin(pi*x)" } } }, {}],
  ])("more elements for %j", async (problem, grid) => {
    const elements = numberAfter("grid.elements to", await advice(problem, grid));
    expect(await advice(problem, { ...grid, elements })).toBeUndefined();
  });

  test("a geometry for the advection -2/x", async () => {
    expect(await advice({ advection: "-2/x", left: INSULATED }, { elements: 100 })).toMatch(
      /problem.geometry to "sphere", and remove the advection and problem.left/,
    );
    expect(await advice({ geometry: "sphere" }, { elements: 100 })).toBeUndefined();
  });

  test.each([{ advection: "-5/x" }, { advection: 3, diffusion: 0 }])(
    "more diffusion for %j",
    async (problem) => {
      const diffusion = numberAfter("diffusion to", await advice(problem));
      expect(await advice({ ...problem, diffusion })).toBeUndefined();
    },
  );

  test("shorter elements in a list of nodes", async () => {
    const longest = numberAfter(
      "longer than",
      await advice({ advection: 30 }, { elements: 2, nodes: [0, 0.3, 1] }),
    );
    const elements = Math.ceil(1 / longest);
    const nodes = Array.from({ length: elements + 1 }, (_, i) => i / elements);
    expect(await advice({ advection: 30 }, { elements, nodes })).toBeUndefined();
  });
});
