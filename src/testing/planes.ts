import fc from "fast-check";

export const UNIT_SQUARE = [
  [0, 1],
  [0, 1],
];
export const SIDES = ["left", "right", "bottom", "top"];
export const INSULATED_SIDES = Object.fromEntries(SIDES.map((side) => [side, { type: "neumann" }]));

export function planeSpec(problem, grid = {}, parareal = {}) {
  return {
    problem: { domain: UNIT_SQUARE, endTime: 1, initial: 0, ...problem },
    grid: { elements: [20, 16], steps: 40, ...grid },
    parareal: { stepsPerWindow: 10, ...parareal },
  };
}

/** A result's mean over its rectangle, by the trapezoidal rule. */
export function planeMean({ x, y }, values) {
  const share = (k, { length }) => (k % (length - 1) === 0 ? 0.5 : 1) / (length - 1);
  return values.reduce(
    (sum, value, node) => sum + value * share(node % x.length, x) * share(Math.floor(node / x.length), y),
    0,
  );
}

/** In these formulas U stands for the species and V for the next one, each divided by its size, and S for that size. */
const planeSpecies = fc.record({
  size: fc.constantFrom(1, 1, 600, 1e-9),
  initial: fc.constantFrom(
    "S*(1 + sin(2*pi*x)*cos(3*y)/2)",
    "S*exp(-20*((x - 0.4)^2 + y^2))",
    "S*(0.2 + (x < 0.5 and y > 0.3))",
    "S*(0.6 + sin(1e4*x*y + 977*x)/2)",
  ),
  diffusion: fc.constantFrom(0, 1e-3, 0.05, 1, 300),
  reaction: fc.constantFrom(
    "0",
    "-3*S*U",
    "S*(V - U)",
    "S*(1 - U*V^2 - U)",
    "S*U*sin(t + y)/2",
    "2*S*(U - U^3)",
    "400*S*(x - U)*(y > 0.4)",
    "S*(1 - U/(0.5 + abs(V)))",
  ),
  source: fc.constantFrom("0", "0", "S*cos(4*t)*x/4", "S*exp(-9*((x - t)^2 + y^2))"),
  sides: fc.array(
    fc.constantFrom(
      { type: "dirichlet", value: "0" },
      { type: "dirichlet", value: "S*(1 + sin(5*t + x - 2*y)/2)" },
      { type: "neumann", value: "0" },
      { type: "neumann", value: "S*cos(3*t + x*y)/10" },
      { type: "robin", value: "S*(2 + y*t)", coefficient: 2 },
      { type: "neumann", value: "S*(1 - U)" },
      { type: "neumann", value: "S*(1 + tanh(V)/2 - U*abs(U)^3)/4" },
    ),
    { minLength: 4, maxLength: 4 },
  ),
});

function planeProblem(periodic, all) {
  const names = ["T", "n", "s", "r", "p", "q", "w", "z"];
  const species = all.map(({ size, sides, diffusion, ...fields }, own) => {
    const spell = (text) =>
      text.replace(/[UVS]/g, (letter) => {
        const meant = letter === "V" ? (own + 1) % all.length : own;
        return letter === "S" ? String(size) : `(${names[meant]}/${all[meant].size})`;
      });
    const formulas = Object.entries(fields).map(([key, text]) => [key, spell(text)]);
    const conditions = SIDES.flatMap((side, at) => {
      if (periodic === true || periodic === "xy"[at >> 1]) return [];
      // What does not diffuse cannot carry a flux away from its side.
      const isHeldBack = diffusion < 0.01 && sides[at].type === "neumann";
      return [[side, { ...sides[at], value: isHeldBack ? "0" : spell(sides[at].value) }]];
    });
    return [names[own], { diffusion, ...Object.fromEntries([...formulas, ...conditions]) }];
  });
  return { periodic, species: Object.fromEntries(species) };
}

/** Small runs over the plane's whole equation, with up to `mostSpecies` species of very different sizes. */
export function randomPlaneSpecs(mostSpecies = 3, mostElements = 12) {
  const count = fc.integer({ min: 2, max: mostElements });
  return fc
    .record({
      periodic: fc.constantFrom(false, false, "x", "y", true),
      species: fc.array(planeSpecies, { minLength: 1, maxLength: mostSpecies }),
      height: fc.constantFrom(1, 0.1, 2),
      endTime: fc.constantFrom(0.05, 0.5, 2),
      grid: fc.record({ elements: fc.tuple(count, count), steps: fc.integer({ min: 30, max: 70 }) }),
      parareal: fc.record({
        stepsPerWindow: fc.integer({ min: 6, max: 12 }),
        order: fc.integer({ min: 1, max: 6 }),
        coarse: fc.constantFrom("euler", "lobatto2", "lobatto2x2", "ocp"),
        coarseSteps: fc.constantFrom(1, 3),
        relaxation: fc.constantFrom("F", "F", "FCF"),
        update: fc.constantFrom("I", "II", "II", "mixed"),
        start: fc.constantFrom("runge-kutta", "constant", "extrapolated"),
        tolerance: fc.constantFrom(1e-3, 1e-6, 1e-9, 1e-11),
      }),
    })
    .map(({ periodic, species, height, endTime, grid, parareal }) => {
      const domain = [UNIT_SQUARE[0], [0, height]];
      return structuredClone({
        problem: { domain, endTime, ...planeProblem(periodic, species) },
        grid,
        parareal,
      });
    });
}
