// Written against commit ce549c9, with what it added to ../program.ts. It must compile and run unchanged ever after.
import assert from "node:assert/strict";
import * as library from "parareal-webgpu";
import {
  DataError,
  type Estimate,
  type GridNeed,
  InputError,
  type IterationEvent,
  LIMITS,
  type PresetName,
  type Probes,
  type ProgressEvent,
  parseSpec,
  presetNotes,
  presets,
  type ReadOptions,
  type Result,
  readColumnNames,
  readTable,
  type Snapshot,
  type Spec,
  type SpecInput,
  type SpeciesPicture,
  StepError,
  type StepFault,
  solve,
  type TableData,
  type TableInput,
  type TableSpec,
  theory,
} from "parareal-webgpu";

const functions = "BackendError DataError InputError StepError parseSpec readColumnNames readTable solve";
for (const name of functions.split(" ")) assert.equal(typeof Reflect.get(library, name), "function", name);

const leastLimits = {
  elements: 2 ** 16,
  planeElements: 2 ** 20,
  species: 8,
  steps: 2 ** 24,
  storedValues: 2 ** 24,
  planeStoredValues: 2 ** 25,
  outputValues: 2 ** 24,
  coarseSteps: 2 ** 12,
  iterations: 1_000_000,
  tablePoints: 2 ** 20,
  allTablePoints: 2 ** 21,
  specBytes: 2 ** 20,
  dataBytes: 2 ** 28,
  jsonDepth: 64,
};
for (const name of Object.keys(leastLimits) as (keyof typeof leastLimits)[])
  assert.ok(LIMITS[name] >= leastLimits[name], name);

const names: PresetName[] = ["weather-wall", "brusselator", "torch", "driven-rod"];
for (const name of names) assert.ok(presetNotes[name].title && parseSpec(presets[name]).grid.steps > 0);

// A data file, through its doubt.
const file = "Datum;Luft (°C)\n01/02/2024;1,5\n02/02/2024;\n03/02/2024;2,5\n";
const header: string[] = readColumnNames(new TextEncoder().encode(file), { encoding: "utf-8" });
assert.deepEqual(header, ["Datum", "Luft (°C)"]);
assert.throws(
  () => readTable(file, { dates: "day-first" }),
  (error) => {
    assert.ok(error instanceof DataError && error instanceof InputError && error.fault.startsWith("row 3"));
    const settlements: ReadOptions[] = error.settlements;
    assert.deepEqual(settlements, [{ missing: "skip" }]);
    return true;
  },
);
assert.ok(new DataError("A fault.", [{ sort: true }]).message.includes('"sort": true'));
const reading: ReadOptions = {
  columns: [1, "Luft"],
  decimal: "comma",
  dates: "day-first",
  missing: "skip",
  repeated: "mean",
  sort: true,
};
const data: TableData = readTable(file, reading);
const [argumentColumn, valueColumn]: [number, number] = data.columns;
assert.deepEqual(
  [data.points.flat(), argumentColumn, valueColumn, data.names, data.isDated, data.skipped],
  [[0, 1.5, 172_800, 2.5], 1, 2, header, true, 1],
);
const air: TableInput = { points: data.points, interpolation: "linear", outside: "hold" };

// Two species on a line. Nothing varies in x, so a = 1.5 exp(-t) and b = 1.5 - a.
const system: SpecInput = {
  problem: {
    domain: [1, 2],
    geometry: "cylinder",
    periodic: false,
    endTime: 1,
    capacity: 1,
    flux: 0,
    left: { type: "neumann" },
    right: { type: "neumann" },
    species: {
      a: { initial: "air(0)", reaction: "-a" },
      b: { initial: 0, diffusion: "1 + a", reaction: "a" },
    },
    tables: { air },
  },
  grid: { elements: 8, nodes: "2^s", steps: 200, sampling: "average" },
  parareal: { stepsPerWindow: 20, coarseSteps: 2, relaxation: "FCF" },
  output: { times: [0.5], probes: [1.5], every: 50 },
};
const spec: Spec = parseSpec(system);
const table: TableSpec | undefined = spec.problem.tables?.air;
assert.deepEqual([table?.points[1][1], table?.outside, spec.output?.every], [2.5, "hold", 50]);

const phases = new Set<ProgressEvent["phase"]>();
const events: IterationEvent[] = [];
const result: Result = await solve(spec, {
  backend: "cpu",
  threads: 1,
  estimate: true,
  accuracy: 1e-7,
  picture: { columns: 8, rows: 32 },
  onProgress: ({ phase }) => phases.add(phase),
  onIteration: (event) => events.push(event),
});
const isNear = (value: number | undefined, right: number): boolean => Math.abs(Number(value) - right) < 1e-4;
const gainedNothing: boolean = result.gainedNothing;
assert.deepEqual([result.status, gainedNothing, result.y], ["converged", false, undefined]);
assert.ok(isNear(result.final[3], 1.5 / Math.E) && isNear(result.species.b[3], 1.5 - 1.5 / Math.E));
const snapshot: Snapshot | undefined = result.snapshots?.[0];
assert.ok(snapshot?.t === 0.5 && isNear(snapshot.species.a[0], 1.5 * Math.exp(-0.5)));
const probes: Probes | undefined = result.probes;
assert.deepEqual([probes?.t, probes?.points[0].x], [[0, 0.25, 0.5, 0.75, 1], 1.5]);
assert.ok(isNear(probes?.points[0].species.a[1], 1.5 * Math.exp(-0.25)));

const estimate: Estimate | undefined = result.estimate;
assert.ok(estimate && estimate.step !== null && estimate.mesh !== null && estimate.orders.step !== null);
assert.ok(estimate.mesh < estimate.step && estimate.step < 1e-4 && Math.abs(estimate.orders.step - 2) < 0.1);
assert.ok(estimate.species.a.size > 1 && estimate.species.b.step !== null);
const need: GridNeed = estimate.needs[0];
assert.ok(need.error === 1e-7 && need.steps > 200 && typeof need.elements === "number" && need.isAllowed);
const { estimate: estimating = -1, wait, total } = result.timings;
assert.ok(estimating >= 0 && wait <= total && phases.has("estimate"));
const second: SpeciesPicture | undefined = events[1].picture?.species.b;
assert.ok(second?.values instanceof Float64Array && second.errors === null);
assert.ok(events[1].scale > 1 && events[1].timings.fine >= 0);

// A plane, on which u = y is steady.
const plane: SpecInput = {
  problem: {
    domain: [
      [0, 2],
      [0, 1],
    ],
    periodic: "x",
    endTime: 1,
    initial: "y",
    bottom: { value: 0 },
    top: { type: "robin", coefficient: 1, value: 2 },
    paint: [{ value: 0.5, radius: 0.01, points: [[0.5, 0.5]] }],
  },
  grid: { elements: [4, 2], steps: 40 },
  parareal: { stepsPerWindow: 10 },
  output: { probes: [[1, 0.25]] },
};
const frames: IterationEvent[] = [];
const flat = await solve(plane, {
  backend: "cpu",
  threads: 1,
  picture: { columns: 4, rows: 8 },
  onIteration: (event) => frames.push(event),
});
assert.deepEqual([flat.x.length, flat.y, flat.probes?.points[0].y], [5, [0, 0.5, 1], 0.25]);
assert.ok(isNear(flat.final[7], 0.5) && isNear(flat.probes?.points[0].species.u[40], 0.25));
assert.ok(frames[0].picture?.y instanceof Float64Array);

const illPosed: SpecInput = {
  problem: { endTime: 1, initial: "sin(pi x)", diffusion: "0.5 - t" },
  grid: { elements: 8, steps: 40 },
  parareal: { stepsPerWindow: 10 },
};
await assert.rejects(solve(illPosed, { backend: "cpu", threads: 1 }), (error) => {
  const fault: StepFault = "ill-posed";
  return error instanceof StepError && error.fault === fault && Array.isArray(error.iterations);
});

const { rate } = theory.summarise({ coarse: "fitted", update: "II", stepsPerWindow: 100 });
assert.ok(rate !== null && rate < 1e-2);
