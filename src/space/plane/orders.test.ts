// @tier ci

import { expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { expectKernelToAgree, planeProperties } from "../../testing/plane-properties.ts";
import { INSULATED_SIDES, planeSpec, SIDES } from "../../testing/planes.ts";

const CPU = { backend: "cpu", threads: 1 };

planeProperties({ seed: 16, draws: 14, mostSpecies: 4, mostElements: 9 });

test("the kernel takes eight species, and lines of more than one batch", () => {
  const names = [..."abcdfghk"];
  const species = names.map((name, own) => [
    name,
    { initial: `x*y < ${own}/9`, diffusion: (own % 3) / 10, reaction: `${names.at(own - 1)} - ${name}^3` },
  ]);
  const problem = { periodic: "x", species: Object.fromEntries(species) };
  return expectKernelToAgree(planeSpec(problem, { elements: [17, 8] }, { stepsPerWindow: 4 }));
});

/** The problem with a diffusion of 1/2 that `exact` solves, with one kind of side all round. */
function manufactured(kind, { exact, slopes, source }) {
  const sides = SIDES.map((side, index) => {
    const flux = `${index % 2 ? "" : "-"}(${slopes[index >> 1]})/2`;
    const conditions = {
      dirichlet: { value: exact },
      neumann: { type: "neumann", value: flux },
      robin: { type: "robin", coefficient: 3, value: `${flux} + 3*(${exact})` },
      radiating: { type: "neumann", value: `${flux} + (${exact})^3 - u^3` },
    };
    return [side, conditions[kind]];
  });
  return {
    domain: [
      [0, 1],
      [0, 2],
    ],
    periodic: kind === "periodic",
    diffusion: 1 / 2,
    initial: exact.replace(/\bt\b/g, "0"),
    reaction: "-u^3/4",
    source: `${source} + (${exact})^3/4`,
    exact,
    ...Object.fromEntries(sides),
  };
}

async function observedOrder(specOf) {
  const [coarse, fine] = [await solve(specOf(1), CPU), await solve(specOf(2), CPU)];
  return Math.log2(coarse.exactError / fine.exactError);
}

const KINDS = ["dirichlet", "neumann", "robin", "radiating", "periodic"];

test.each(KINDS)("second order in h with %s sides", async (kind) => {
  const mode = "sin(2*pi*x + 1)*cos(pi*y + 2)";
  const problem = manufactured(kind, {
    exact: `(1 + t)*${mode}`,
    slopes: ["2*pi*(1 + t)*cos(2*pi*x + 1)*cos(pi*y + 2)", "-pi*(1 + t)*sin(2*pi*x + 1)*sin(pi*y + 2)"],
    source: `(1 + 2.5*pi^2*(1 + t))*${mode}`,
  });
  const order = await observedOrder((times) =>
    planeSpec(problem, { elements: [16 * times, 20 * times], steps: 8 }, { stepsPerWindow: 8 }),
  );
  expect(Math.abs(order - 2)).toBeLessThan(0.06);
});

test.each(KINDS.flatMap((kind) => [1, 2, 3, 4, 5, 6].map((order) => [order, kind])))(
  "order %i in tau with %s sides",
  async (order, kind) => {
    // The mesh holds a quadratic exactly. A periodic one is a constant.
    const [shape, laplacian] = kind === "periodic" ? ["1", 0] : ["(1 + x^2 + x*y - y^2/4)/4", 1.5 / 4];
    const problem = manufactured(kind, {
      exact: `exp(2*t - 2)*${shape}`,
      slopes: ["exp(2*t - 2)*(2*x + y)/4", "exp(2*t - 2)*(x - y/2)/4"],
      source: `exp(2*t - 2)*(2*${shape} - ${laplacian}/2)`,
    });
    const observed = await observedOrder((times) =>
      planeSpec(problem, { elements: [3, 4], steps: 40 * times }, { order, stepsPerWindow: 80 }),
    );
    expect(observed).toBeGreaterThan(order - 0.25);
    expect(observed).toBeLessThan(order + 0.25);
  },
);

test.each(["euler", "lobatto2", "lobatto2x2", "ocp"])(
  "%s converges at its predicted rate, and sooner with FCF or more coarse steps",
  async (coarse) => {
    const problem = { ...INSULATED_SIDES, initial: "x < 0.5 and y < 0.5", endTime: 0.5 };
    const run = (method) =>
      solve(planeSpec(problem, { steps: 1280 }, { stepsPerWindow: 40, coarse, ...method }), CPU);
    const usual = await run({});
    expect(usual.status).toBe("converged");
    expect(usual.iterations.at(-1).k).toBeLessThanOrEqual(usual.prediction.iterations + 1);
    for (const method of [{ relaxation: "FCF" }, { coarseSteps: 4 }])
      expect((await run(method)).iterations.length).toBeLessThan(usual.iterations.length);
  },
);
