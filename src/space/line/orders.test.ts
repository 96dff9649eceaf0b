// @tier ci

import { describe, expect, test } from "vitest";
import { Starter } from "../../parareal/starter.ts";
import { parseSpec } from "../../problem/spec.ts";
import { planRun } from "../../run/plan.ts";
import { BdfStepper } from "../../stepping/bdf-stepper.ts";
import { finish } from "../../work.ts";
import { distance } from "../norms.ts";

/** Two solutions that are even about x = 0 and have the period 2, with their derivatives by x and t. */
const SOLUTIONS = {
  u: (x) => [
    `(2 + cos(pi*${x})*cos(5*t)/2)`,
    `(-pi*sin(pi*${x})*cos(5*t)/2)`,
    `(-5*cos(pi*${x})*sin(5*t)/2)`,
  ],
  v: (x) => [`(1 + cos(pi*${x})*sin(4*t)/3)`, `(-pi*sin(pi*${x})*sin(4*t)/3)`, `(4*cos(pi*${x})*cos(4*t)/3)`],
};

/** Adds the sources and the ends that make SOLUTIONS exact. The flow is differenced, so no derivative of ours enters. */
function manufacture({ species = { u: {} }, radiates, ...shape }, delta) {
  const { geometry = "slab", periodic, domain = periodic ? [0, 2] : [0.2, 0.9] } = shape;
  const power = ["slab", "cylinder", "sphere"].indexOf(geometry);
  const at = (text, x) =>
    `(${text.replace(/\b(?:([uv])(_x)?|x)\b/g, (_, name, by) => (name ? SOLUTIONS[name](x)[by ? 1 : 0] : x))})`;
  const entries = Object.entries(species).map(([name, own]) => {
    const { capacity = "1", diffusion = "0.5", advection = "0", flux = "0", reaction = "0" } = own;
    const flow = (x) => at(`(${diffusion})*${name}_x - (${flux})`, x);
    const [exact, gradient, rate] = SOLUTIONS[name]("x");
    const divergence = `(${flow(`(x + ${delta})`)} - ${flow(`(x - ${delta})`)})/${2 * delta} + ${power}*${flow("max(x, 1e-6)")}/max(x, 1e-6)`;
    const source = `${at(capacity, "x")}*${rate} - (${divergence}) + ${at(advection, "x")}*${gradient} - ${at(reaction, "x")}`;
    const [from, to] = domain.map(String);
    const radiation = radiates ? ` + ${at(`${name}^4`, to)} - ${name}^4` : "";
    const left = diffusion === "0" ? { type: "neumann" } : { value: at(name, from) };
    const ends = {
      ...(periodic || domain[0] === 0 ? {} : { left }),
      ...(periodic ? {} : { right: { type: "neumann", value: flow(to) + radiation } }),
    };
    return [name, { ...own, diffusion, source, exact, initial: exact.replace(/\bt\b/g, "0"), ...ends }];
  });
  return { geometry, periodic, domain, species: Object.fromEntries(entries) };
}

const only = (u) => ({ species: { u } });

const CASES = Object.entries({
  "a capacity in x": only({ capacity: "1 + 3*x" }),
  "a capacity in t and u": only({ capacity: "u^2/4 + t" }),
  "a diffusion in t": only({ diffusion: "1 + sin(3*t)*x/2" }),
  "a diffusion in u": only({ diffusion: "u^2/4" }),
  "a diffusion in u_x": only({ diffusion: "0.5 + u_x^2/4" }),
  "an advection in u and u_x": only({ advection: "u/2 - u_x/4" }),
  "a flux": only({ flux: "u^2/4" }),
  radiation: { radiates: true },
  "a ring": { periodic: true, ...only({ flux: "u^2/4" }) },
  "a solid cylinder": { geometry: "cylinder", domain: [0, 0.9] },
  "a solid sphere": { geometry: "sphere", domain: [0, 0.9], ...only({ diffusion: "u/4" }) },
  "a hollow sphere": { geometry: "sphere", ...only({ advection: "x", capacity: "2 - x" }) },
  "a graded mesh": { nodes: "0.2 + 0.7*s*(1 + s)/2", ...only({ advection: "1" }) },
  "coupled species": { species: { u: { flux: "u*v_x/8", reaction: "-u*v" }, v: { reaction: "u - v^2" } } },
  "a species that does not diffuse": {
    species: { u: { reaction: "-v" }, v: { diffusion: "0", reaction: "u - v" } },
  },
});

/** The states after each fine step. */
function trajectory({ nodes, endTime = 1, ...terms }, grid, order, delta) {
  const parareal = { order, stepsPerWindow: grid.steps };
  const plan = planRun(
    parseSpec({ problem: { ...manufacture(terms, delta), endTime }, grid: { ...grid, nodes }, parareal }),
  );
  const { space, windows, history } = plan;
  const stepper = new BdfStepper(space, order, windows.stepOf(0));
  expect(finish(new Starter(plan).startInParts(0, history))).toBeNull();
  stepper.load(history);
  const states = [];
  for (let step = order; step <= grid.steps; step++) {
    if (stepper.step(windows.time(step))) throw new Error(`step ${step} failed`);
    states[step] = stepper.state.slice();
  }
  return { space, states };
}

describe.each(CASES)("%s", (_, terms) => {
  test.each(["fem", "fd"])("is of second order in h with %s", (scheme) => {
    const [coarse, fine] = [16, 32].map((elements) => {
      const { space, states } = trajectory(terms, { elements, steps: 60, scheme }, 5, 1e-5);
      return space.exactError(states[60]);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.9);
    expect(fine).toBeLessThan(3e-3);
  });

  // The mesh's error is the same in all three runs, and drops out of their differences. A wide
  // difference keeps rounding out of the source, and by the last quarter the start is forgotten.
  test.each([1, 2, 3, 4, 5, 6])("is of order %i in tau", (order) => {
    const steps = 400;
    const runs = [1, 2, 4].map((times) =>
      trajectory({ ...terms, endTime: 6 }, { elements: 4, steps: times * steps }, order, 0.01),
    );
    const [coarse, fine] = [0, 1].map((level) => {
      const at = (run, step) => runs[run].states[step * 2 ** run];
      const late = Array.from({ length: steps / 4 }, (_, back) => steps - back);
      return Math.max(...late.map((step) => distance(runs[0].space, at(level, step), at(level + 1, step))));
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.3);
  });
});
