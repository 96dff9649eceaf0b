// What the comparison times. Every spec is one that version 0.1.0 takes too.

const CASE_B = {
  endTime: 2,
  initial: "2*sin(pi*x)",
  source: "sin(pi*x)*(pi^2*cos(t) - sin(t) + pi^2*cos(4*t) - 4*sin(4*t))",
};
const FISHER = {
  domain: [-1, 1],
  endTime: 2,
  initial: "cos(pi*x/2)",
  reaction: "4*u*(1 - u)",
  source: "cos(pi*x/2)*(pi^2/4*cos(t) - sin(t) - 4*cos(t)*(1 - cos(pi*x/2)*cos(t)))",
};
const HEAT = { endTime: 1, initial: "sin(pi*x) + sin(9*pi*x)" };
const ROD = {
  endTime: 2,
  initial: "0",
  diffusion: "0.01",
  left: { type: "neumann", value: "sin(24000*t + 3200*t^2) + sin(14216*t)" },
  right: { type: "neumann" },
};
/** Its last steps, where the chirp is fastest. */
const LATE_ROD = { ...ROD, left: { ...ROD.left, value: ROD.left.value.replaceAll("*t", "*(t + 1.93)") } };
const RADIATING = { ...ROD, reaction: "1 - u^4" };

/** One fine sweep of the first windows of a run in `whole` steps. */
function sweep(problem, whole, windows, stepsPerWindow, options) {
  const steps = windows * stepsPerWindow;
  const isRod = problem.diffusion === ROD.diffusion;
  const spec = {
    problem: { ...problem, endTime: (problem.endTime * steps) / whole },
    grid: { elements: problem === HEAT ? 1023 : 1024, steps, scheme: isRod ? "fd" : "fem" },
    parareal: { stepsPerWindow, order: isRod ? 4 : 2, tolerance: 0, maxIterations: 1 },
  };
  const agreement = options.precision === "single" ? 1e-5 : 1e-11;
  return { spec, options, agreement, timed: ({ fine, transfer }) => fine + transfer };
}

/** A whole run, from the spec to the default tolerance. */
function run(problem, elements, steps, stepsPerWindow, options) {
  const spec = { problem, grid: { elements, steps }, parareal: { stepsPerWindow } };
  return { spec, options, agreement: 2e-9, timed: ({ total }) => total };
}

/** The coarse sweeps of the paper's first semilinear experiment. */
function coarseSweeps(options) {
  const problem = { ...FISHER, reaction: "u*(1 - u)", source: FISHER.source.replace("- 4*cos", "- cos") };
  const { spec, ...whole } = run(problem, 2000, 2000, 40, options);
  const parareal = { ...spec.parareal, guess: "initial" };
  return { ...whole, spec: { ...spec, parareal }, timed: ({ coarse }) => coarse };
}

const cpu = { backend: "cpu" };
const oneThread = { backend: "cpu", threads: 1 };
const gpu = (precision, kernel = "auto") => ({ backend: "gpu", precision, kernel });

/** `gain` is how many times as fast as version 0.1.0 a workload is meant to be. */
export const WORKLOADS = {
  "cpu-sequential": sweep(CASE_B, 2 ** 20, 1, 2 ** 15, oneThread),
  "cpu-sweep": sweep(CASE_B, 2 ** 20, 16, 2 ** 12, oneThread),
  "cpu-sweep-threads": sweep(CASE_B, 2 ** 20, 32, 2 ** 12, cpu),
  "cpu-rod-sweep": sweep(ROD, 2 ** 20, 16, 2 ** 12, oneThread),
  "cpu-nonlinear-fisher": { ...sweep(FISHER, 2 ** 16, 32, 2 ** 8, oneThread), gain: 1.5 },
  "cpu-nonlinear-radiating": { ...sweep(RADIATING, 2 ** 20, 16, 2 ** 9, oneThread), gain: 1.5 },
  "cpu-run-paper": run(CASE_B, 1000, 2000, 40, cpu),
  "cpu-run-fisher": run(FISHER, 500, 2000, 40, cpu),
  "cpu-coarse-fisher": coarseSweeps(cpu),
  "cpu-run-growth": run(CASE_B, 2000, 2 ** 13, 128, cpu),
  // Kernel against kernel: under `auto` the two versions start to tune at different times.
  "gpu-rod-thomas": { ...sweep(ROD, 2 ** 20, 64, 2 ** 9, gpu("double", "thomas")), gain: 1.5 },
  "gpu-rod-scan": { ...sweep(ROD, 2 ** 20, 16, 2 ** 10, gpu("double", "scan")), gain: 1.5 },
  "gpu-rod-late": { ...sweep(LATE_ROD, 2 ** 20, 64, 2 ** 9, gpu("double", "thomas")), gain: 1.5 },
  "gpu-thomas-single": sweep(HEAT, 2 ** 14, 256, 2 ** 8, gpu("single", "thomas")),
  "gpu-scan-single": sweep(HEAT, 2 ** 14, 64, 2 ** 8, gpu("single", "scan")),
  "gpu-run-adaptive": run(CASE_B, 1024, 2 ** 14, 256, gpu("adaptive")),
  "gpu-run-growth": run(CASE_B, 200, 81_920, 1280, gpu("adaptive")),
};
