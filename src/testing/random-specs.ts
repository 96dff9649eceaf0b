import fc from "fast-check";

const end = fc.constantFrom(
  { type: "dirichlet", value: 0 },
  { type: "dirichlet", value: "1 + sin(5*t)" },
  { type: "neumann", value: 0 },
  { type: "neumann", value: "cos(3*t)" },
  { type: "robin", value: 1, coefficient: 4 },
);

/** Small runs over the whole equation and every choice of the method. */
export const randomSpecs = fc
  .record({
    problem: fc.record({
      endTime: fc.constantFrom(0.05, 1, 6),
      initial: fc.constantFrom("x < 0.5", "sin(pi*x)", "exp(-40*(x - 0.3)^2)", "1"),
      diffusion: fc.constantFrom(1, 0.01, "0.05 + x", "x < 0.5 ? 1 : 0.02"),
      advection: fc.constantFrom(0, 0, 0.5, "-x"),
      reaction: fc.constantFrom(0, 0, "-3*u", "u*sin(t)", "u*(1 - abs(u))", "2*(u - u^3)"),
      source: fc.constantFrom(0, "sin(pi*x)*cos(4*t)", "sin(3*x*t)"),
      left: end,
      right: end,
    }),
    grid: fc.record({
      elements: fc.integer({ min: 2, max: 60 }),
      steps: fc.integer({ min: 60, max: 500 }),
      scheme: fc.constantFrom("fem", "fd"),
    }),
    parareal: fc.record({
      stepsPerWindow: fc.integer({ min: 6, max: 40 }),
      order: fc.integer({ min: 1, max: 6 }),
      coarse: fc.constantFrom("euler", "lobatto2", "lobatto2x2", "ocp"),
      update: fc.constantFrom("I", "II", "mixed"),
      guess: fc.constantFrom("staggered", "coarse", "initial"),
      start: fc.constantFrom("runge-kutta", "constant"),
      tolerance: fc.constantFrom(1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12),
    }),
  })
  .map((spec) => structuredClone(spec));

/** In a species' formulas, U stands for it and V for the next one, each divided by its size, and S for that size. */
const generalSpecies = fc.record({
  size: fc.constantFrom(1, 1, 600, 1e-9),
  initial: fc.constantFrom("S*(1 + sin(2*pi*x)/2)", "S*exp(-20*(x - 0.4)^2)", "S*(0.2 + (x < 0.5))"),
  capacity: fc.constantFrom("1", "1", "3", "x < 0.5 ? 4 : 0.5", "2 + sin(3*t)*x", "1 + U^2 + V^2/2"),
  transport: fc.oneof(
    { weight: 1, arbitrary: fc.constant({ diffusion: "0", advection: "0", flux: "0" }) },
    {
      weight: 6,
      arbitrary: fc.record({
        diffusion: fc.constantFrom(
          "1",
          "0.1 + x",
          "0.3 + 0.2*cos(4*t)",
          "0.1 + V^2/4",
          "0.2 + 0.1/(1 + U_x^2)",
        ),
        advection: fc.constantFrom("0", "0", "0.3 - x/2", "0.3*cos(t)", "V/4", "tanh(U_x)/5"),
        flux: fc.constantFrom("0", "0", "S*x*U/4", "S*U^2/6", "S*U*tanh(V_x)/50"),
      }),
    },
  ),
  reaction: fc.constantFrom("0", "S*(V - U)", "S*(1 - U*V^2 - U)", "S*U*sin(t)/2", "2*S*(U - U^3)"),
  source: fc.constantFrom("0", "0", "S*cos(4*t)*x/4"),
  ends: fc.array(
    fc.constantFrom(
      { type: "dirichlet", value: "S*(1 + sin(5*t)/2)" },
      { type: "neumann", value: "0" },
      { type: "robin", value: "2*S", coefficient: 2 },
      { type: "neumann", value: "S*(1 - U)" },
      { type: "neumann", value: "S*(1 + tanh(V)/2 - U*abs(U)^3)/4" },
    ),
    { minLength: 2, maxLength: 2 },
  ),
});

const shape = fc.constantFrom(
  {},
  { periodic: true },
  { geometry: "cylinder" },
  { geometry: "sphere" },
  { geometry: "sphere", domain: [0.25, 1] },
);

function generalProblem(shape, all, endTime) {
  const names = ["T", "n", "s", "y", "p", "q", "w", "z"];
  const sides = shape.periodic ? [] : shape.geometry && !shape.domain ? ["right"] : ["left", "right"];
  const species = all.map(({ size, transport, ends, ...fields }, own) => {
    const spell = (text) =>
      text.replace(/([UV])(_x)?|S/g, (_, letter, suffix = "") => {
        const meant = letter === "V" ? (own + 1) % all.length : own;
        return letter ? `(${names[meant]}${suffix}/${all[meant].size})` : String(size);
      });
    const formulas = Object.entries({ ...fields, ...transport }).map(([key, text]) => [key, spell(text)]);
    // What does not diffuse can be neither fed nor drained through an end.
    const conditions = sides.map((side, at) => [
      side,
      transport.diffusion === "0" ? { type: "neumann" } : { ...ends[at], value: spell(ends[at].value) },
    ]);
    return [names[own], Object.fromEntries([...formulas, ...conditions])];
  });
  return { ...shape, endTime, species: Object.fromEntries(species) };
}

/** Small runs over the general equation, with up to `mostSpecies` species of very different sizes. */
export function randomGeneralSpecs(mostSpecies = 3) {
  return fc
    .record({
      shape,
      species: fc.array(generalSpecies, { minLength: 1, maxLength: mostSpecies }),
      endTime: fc.constantFrom(0.05, 0.5, 2),
      isGraded: fc.boolean(),
      grid: fc.record({
        elements: fc.integer({ min: 2, max: 24 }),
        steps: fc.integer({ min: 60, max: 160 }),
        scheme: fc.constantFrom("fem", "fd"),
      }),
      parareal: fc.record({
        stepsPerWindow: fc.integer({ min: 6, max: 20 }),
        order: fc.integer({ min: 1, max: 6 }),
        coarse: fc.constantFrom("euler", "lobatto2", "lobatto2x2", "ocp"),
        update: fc.constantFrom("I", "II", "mixed"),
        start: fc.constantFrom("runge-kutta", "constant", "extrapolated"),
        tolerance: fc.constantFrom(1e-3, 1e-6, 1e-9, 1e-11),
      }),
    })
    .map(({ shape, species, endTime, isGraded, grid, parareal }) => {
      const [from] = shape.domain ?? [0];
      const mesh = isGraded ? { nodes: `${from} + ${1 - from}*s*(1 + 2*s)/3` } : {};
      const problem = generalProblem(shape, species, endTime);
      return structuredClone({ problem, grid: { ...grid, ...mesh }, parareal });
    });
}
