// Written against version 0.1.0. It must compile and run unchanged against every later version.
import assert from "node:assert/strict";
import {
  type AdapterInfo,
  type Arithmetic,
  type Assumptions,
  type Backend,
  BackendError,
  type BoundTerms,
  type Coarse,
  type Engine,
  InputError,
  type Iteration,
  type IterationEvent,
  type Kernel,
  LIMITS,
  type Picture,
  type Precision,
  type Prediction,
  type PresetName,
  type ProgressEvent,
  parseSpec,
  presetNotes,
  presets,
  type RationalFunction,
  type Result,
  type SchemeInput,
  type SolveOptions,
  type Spec,
  type SpecInput,
  type StartEvent,
  type Status,
  StepError,
  type StepFault,
  type Summary,
  solve,
  type Timings,
  theory,
} from "parareal-webgpu";
import {
  createTridiagonalSolver,
  type DeviceValues,
  type Diagonals,
  type HostValues,
  type Solution,
  SYSTEM_STATUSES,
  type SystemStatus,
  type TridiagonalOptions,
  type TridiagonalSolver,
} from "parareal-webgpu/tridiagonal";

const input: SpecInput = {
  version: 1,
  problem: {
    domain: [0, 1],
    endTime: 1,
    initial: "sin(pi*x)",
    diffusion: "a",
    advection: 0,
    reaction: "0",
    source: 0,
    exact: "exp(-a*pi^2*t)*sin(pi*x)",
    left: { type: "dirichlet", value: 0 },
    right: { type: "dirichlet", value: "0" },
    parameters: { a: 0.1 },
  },
  grid: { elements: 32, steps: 400, scheme: "fem" },
  parareal: {
    stepsPerWindow: 20,
    order: 2,
    coarse: "lobatto2",
    update: "II",
    guess: "staggered",
    start: "runge-kutta",
    tolerance: 1e-10,
    maxIterations: 50,
  },
};

const spec: Spec = parseSpec(input);
const [from, to]: number[] = spec.problem.domain;
const width: number = (to - from) / spec.grid.elements;
const formulas: string[] = [spec.problem.initial, spec.problem.diffusion, spec.problem.left.value];
assert.deepEqual([width, spec.problem.parameters.a, ...formulas], [1 / 32, 0.1, "sin(pi*x)", "a", "0"]);

const name: PresetName = "paper-a";
const elements: number = presets[name].grid.elements;
assert.equal(elements, 1000);
assert.match(presetNotes[name].title + presetNotes[name].note, /case \(a\).*heat equation/);
assert.ok(LIMITS.elements >= 65_536 && LIMITS.steps >= 2 ** 24 && LIMITS.storedValues >= 2 ** 24);

const [backend, precision, kernel]: [Backend, Precision, Kernel] = ["cpu", "adaptive", "auto"];
const starts: StartEvent[] = [];
const events: IterationEvent[] = [];
const options: SolveOptions = {
  backend,
  precision,
  kernel,
  threads: 1,
  reference: true,
  device: undefined,
  signal: new AbortController().signal,
  picture: { columns: 16, rows: 64 },
  onStart: (event) => starts.push(event),
  onProgress: ({ phase, k, fraction }: ProgressEvent) => assert.ok(phase && k >= 0 && fraction <= 1),
  onIteration: (event) => events.push(event),
};
const result: Result = await solve(spec, options);
const engine: Engine = result;
const adapter: AdapterInfo | null = engine.adapter;
const status: Status = result.status;
assert.deepEqual(
  [
    result.version,
    status,
    engine.backend,
    engine.precision,
    adapter,
    engine.fallback,
    result.windows,
    result.warnings,
  ],
  [1, "converged", "cpu", "double", null, null, 20, []],
);
assert.ok(Math.abs(result.final[16] - Math.exp(-0.1 * Math.PI ** 2)) < 1e-3 && result.x[16] === 0.5);
assert.ok(result.exactError !== null && result.exactError < 1e-3);
const last: Iteration = result.iterations[result.iterations.length - 1];
assert.ok(last.error !== null && last.error < 1e-9 * result.scale && last.increment !== null);
const sweeps: Record<Arithmetic, number> = result.sweeps;
assert.deepEqual(sweeps, { single: 0, double: last.k, difference: 0 });
const { setup, fine, coarse, transfer, reference, total }: Timings = result.timings;
assert.ok([setup, fine, coarse, transfer, reference, total].every(Number.isFinite));
const prediction: Prediction = starts[0].prediction;
assert.deepEqual(
  [prediction.rate?.toFixed(2), prediction.iterations, prediction.diffusionOnly],
  ["0.07", 9, false],
);
assert.deepEqual([events[1].k, events[1].exactWindows, events[1].arithmetic], [1, 1, "double"]);
const picture: Picture | undefined = events[1].picture;
assert.ok(picture && picture.firstRows.length === 21);
assert.equal(picture.values.length, picture.x.length * picture.times.length);
assert.equal(picture.errors?.length, picture.values.length);
assert.equal((await solve(spec, { backend, signal: AbortSignal.abort() })).status, "cancelled");

await assert.rejects(solve({ ...input, problem: { endTime: 1, initial: "1 + nothing" } }), (error) => {
  return (
    error instanceof InputError && error.field === "problem.initial" && error.position === 4 && !!error.detail
  );
});
const explosive = { ...input, problem: { endTime: 1, initial: "50 sin(pi x)", reaction: "u^2" } };
await assert.rejects(solve(explosive, { backend }), (error) => {
  const faults: StepFault[] = ["blow-up", "newton"];
  return error instanceof StepError && faults.includes(error.fault) && error.time < 0.1 && error.window === 1;
});

const rational: RationalFunction = { numerator: [1], denominator: [1, 1, 0.5] };
const propagator: Coarse = rational;
const scheme: SchemeInput = { coarse: propagator, update: "I", stepsPerWindow: 10 };
const summary: Summary = theory.summarise(scheme);
const terms: BoundTerms | null = theory.bound(scheme, 0.1);
const assumptions: Assumptions = theory.assumptions("ocp");
assert.deepEqual(
  [
    summary.rate,
    summary.gammaDagger,
    summary.gammaLin,
    terms?.gamma,
    theory.modeRate(scheme, 0.1),
    theory.gamma("euler", 1),
  ].map((value) => value?.toPrecision(3)),
  ["0.224", "0.0625", "0.0817", "0.0186", "0.120", "-0.264"],
);
assert.deepEqual([assumptions.stable, assumptions.consistent, assumptions.positive], [true, true, false]);

/** Compiled, but run only where there is an adapter. */
async function solveSystem(options: TridiagonalOptions, buffer?: DeviceValues): Promise<SystemStatus[]> {
  const solver: TridiagonalSolver = await createTridiagonalSolver(options);
  const matrix: Diagonals<HostValues> = { lower: [0, -1], diagonal: [2, 2], upper: [-1, 0] };
  await solver.factor(matrix);
  const { status }: Solution<Float64Array> = await solver.solve([1, 1]);
  if (buffer) solver.encodeSolve(solver.device.createCommandEncoder(), buffer);
  solver.destroy();
  return status;
}
await solveSystem({ size: 2, systems: 1, sharedMatrix: true, precision: "double" }).then(
  (statuses) => assert.deepEqual(statuses, ["ok"]),
  (error) => assert.ok(error instanceof BackendError),
);
assert.deepEqual(SYSTEM_STATUSES, ["ok", "overflow", "unstable", "singular", "non-finite"]);
