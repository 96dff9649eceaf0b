import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { USAGE } from "../devices/gpu/commands.ts";
import { plainDevice, readBack } from "../testing/gpu.ts";
import {
  EPSILON,
  hardwareLikeDevice,
  makeMatrices,
  mapDiagonals,
  residualRatios,
  SINGULAR,
  SOLVABLE,
  seeded,
} from "../testing/tridiagonal.ts";
import { BackendError, createTridiagonalSolver, InputError } from "./index.ts";

const device = await plainDevice();
afterAll(() => device.destroy());

const SMALL = { lower: [0, -1, -1], diagonal: [2, 2, 2], upper: [-1, -1, 0] };
const narrow = (values) => new Float32Array(values);
const closeTo = (...values) => values.map((value) => expect.closeTo(value, 12));

describe.each(["single", "double"])("in %s", (precision) => {
  const OFFSET = 256;

  function toDevice(device, values) {
    const parts = (value) => (precision === "single" ? [value] : [value, value - Math.fround(value)]);
    const words = new Float32Array([...new Array(OFFSET / 4).fill(7), ...[...values].flatMap(parts), 7, 7]);
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    const buffer = device.createBuffer({ size: words.byteLength, usage });
    device.queue.writeBuffer(buffer, 0, words);
    return { buffer, offset: OFFSET };
  }

  async function fromDevice(device, encoder, { buffer }) {
    const staging = device.createBuffer({ size: buffer.size, usage: USAGE.mapRead | USAGE.copyTarget });
    const words = [...new Float32Array(await readBack(device, encoder, buffer, staging))];
    expect(new Set([...words.splice(0, OFFSET / 4), ...words.splice(-2)])).toEqual(new Set([7]));
    return precision === "single" ? words : words.flatMap((high, i) => (i % 2 ? [] : [high + words[i + 1]]));
  }

  // Limits this low split the batch as the default ones split a batch of millions of rows.
  test.each([
    ["one batch", false, {}],
    ["a batch split by the binding size", false, { maxStorageBufferBindingSize: 20_000 }],
    ["a batch split by the binding size", true, { maxStorageBufferBindingSize: 20_000 }],
    ["a batch split by the dispatch size", false, { maxComputeWorkgroupsPerDimension: 2 }],
  ])("solves %s from arrays and from buffers (shared matrix: %s)", async (_, sharedMatrix, lowered) => {
    const [size, systems] = [37, 150];
    const limits = new Proxy(device.limits, { get: (real, limit) => lowered[limit] ?? real[limit] });
    Object.defineProperty(device, "limits", { value: limits, configurable: true });
    onTestFinished(() => delete device.limits);
    const random = seeded(3);
    const expected = Array.from({ length: systems }, (_, i) =>
      i === 140 && !sharedMatrix ? "singular" : "ok",
    );
    const families = expected.map((status) => (status === "ok" ? SOLVABLE.definite : SINGULAR.insulated));
    const matrix = makeMatrices(families.slice(0, sharedMatrix ? 1 : systems), size, random);
    const b = new Float64Array(size * systems).map(random);
    const worst = (x) =>
      Math.max(
        ...residualRatios(matrix, b, x, size, EPSILON[precision]).filter((_, i) => expected[i] === "ok"),
      );
    const solver = await createTridiagonalSolver({ size, systems, sharedMatrix, precision, device });

    const encoder = device.createCommandEncoder();
    const values = toDevice(device, b);
    solver.encodeFactor(
      encoder,
      mapDiagonals(matrix, (part) => toDevice(device, part)),
    );
    solver.encodeSolve(encoder, values);
    expect(worst(await fromDevice(device, encoder, values))).toBeLessThan(30);
    expect(await solver.readStatus()).toEqual(expected);

    await solver.factor(matrix);
    const { solution, status } = await solver.solve(b);
    expect(worst(solution)).toBeLessThan(30);
    expect(status).toEqual(expected);
    solver.destroy();
  });

  test("steps the heat equation many times in one submission", async () => {
    const [size, steps] = [63, 20];
    const solver = await createTridiagonalSolver({ size, precision, device });
    await solver.factor(
      mapDiagonals({ lower: -8, diagonal: 17, upper: -8 }, (value) => new Array(size).fill(value)),
    );
    const mode = Array.from({ length: size }, (_, i) => Math.sin((Math.PI * (i + 1)) / (size + 1)));
    const values = toDevice(device, mode);
    const encoder = device.createCommandEncoder();
    for (let step = 0; step < steps; step++) solver.encodeSolve(encoder, values);
    const decay = (17 - 16 * Math.cos(Math.PI / (size + 1))) ** -steps;
    const errors = (await fromDevice(device, encoder, values)).map((value, i) =>
      Math.abs(value - decay * mode[i]),
    );
    expect(Math.max(...errors)).toBeLessThan(33 * steps * EPSILON[precision]);
  });
});

test("solves through the tiles that hardware uses", async () => {
  const [size, systems, random] = [1025, 3, seeded(5)];
  const options = { size, systems, sharedMatrix: true, precision: "single" };
  const solver = await createTridiagonalSolver({ ...options, device: await hardwareLikeDevice() });
  const matrix = mapDiagonals(makeMatrices([SOLVABLE.definite], size, random), narrow);
  const b = new Float32Array(size * systems).map(random);
  await solver.factor(matrix);
  const { solution } = await solver.solve(b);
  expect(Math.max(...residualRatios(matrix, b, solution, size, EPSILON.single))).toBeLessThan(30);
  solver.device.destroy();
});

test("answers overlapping calls in order", async () => {
  const solver = await createTridiagonalSolver({ size: 3, device });
  const b = new Float64Array([1, 0, 1]);
  const doubled = mapDiagonals(SMALL, (part) => part.map((value) => 2 * value));
  const calls = [solver.factor(SMALL), solver.solve(b), solver.factor(doubled), solver.solve(b)];
  const [, first, , second] = await Promise.all(calls);
  expect([...first.solution, ...second.solution]).toEqual(closeTo(1, 1, 1, 0.5, 0.5, 0.5));
  expect([...b]).toEqual([1, 0, 1]);
});

test("forgets a breakdown at the next factorisation or solve", async () => {
  const solver = await createTridiagonalSolver({ size: 3, device });
  expect(await solver.factor({ ...SMALL, diagonal: [1, 2, 1] })).toEqual(["singular"]);
  expect(await solver.factor(SMALL)).toEqual(["ok"]);
  expect((await solver.solve([1e300, Number.NaN, 0])).status).toEqual(["non-finite"]);
  const { solution, status } = await solver.solve([1, 0, 1]);
  expect([...solution, ...status]).toEqual([...closeTo(1, 1, 1), "ok"]);
});

test("leaves no buffer behind", async () => {
  await createTridiagonalSolver({ size: 1, device });
  const createBuffer = device.createBuffer.bind(device);
  const live = new Set();
  const spy = vi.spyOn(device, "createBuffer").mockImplementation((descriptor) => {
    const buffer = createBuffer(descriptor);
    vi.spyOn(buffer, "destroy").mockImplementation(() => live.delete(buffer));
    live.add(buffer);
    return buffer;
  });
  const solver = await createTridiagonalSolver({ size: 3, device });
  const held = live.size;
  await solver.factor(SMALL);
  await solver.solve([1, 2, 3]);
  expect(live.size).toBe(held);
  solver.destroy();
  spy.mockRestore();
  expect([held > 0, live.size]).toEqual([true, 0]);
  await expect(solver.solve([1, 2, 3])).rejects.toThrow("destroyed");
});

test("finds a device itself, and reports its loss", async () => {
  const solver = await createTridiagonalSolver({ size: 3, precision: "single" });
  expect(await solver.factor(mapDiagonals(SMALL, narrow))).toEqual(["ok"]);
  solver.device.destroy();
  await expect(solver.solve(narrow([1, 2, 3]))).rejects.toThrow(BackendError);
});

test("refuses double where two-float fails, and still solves in single", async () => {
  const faulty = await plainDevice();
  const createShaderModule = faulty.createShaderModule.bind(faulty);
  faulty.createShaderModule = ({ code }) =>
    createShaderModule({
      code: code.replace(/(fn exactProduct.*\{)/, "$1 if (true) { return Pair(a * b, Lanes()); }"),
    });
  await expect(createTridiagonalSolver({ size: 3, device: faulty })).rejects.toThrow("self-test");

  const [size, random] = [50, seeded(4)];
  const solver = await createTridiagonalSolver({ size, systems: 2, precision: "single", device: faulty });
  const matrix = mapDiagonals(
    makeMatrices([SOLVABLE.laplacian, SINGULAR["insulated layers"]], size, random),
    narrow,
  );
  const b = matrix.diagonal.map(random);
  expect(await solver.factor(matrix)).toEqual(["ok", "singular"]);
  const { solution } = await solver.solve(b);
  expect(residualRatios(matrix, b, solution, size, EPSILON.single)[0]).toBeLessThan(30);
  faulty.destroy();
});

test.each([
  [undefined, "options: expected an object"],
  [{ size: 0 }, "size: expected a whole number"],
  [{ size: 3, systems: 1.5 }, "systems: expected a whole number"],
  [{ size: 3, batch: 4 }, "batch: no such option"],
  [{ size: 3, precision: "adaptive" }, 'precision: expected "single" or "double"'],
  [{ size: 3, device: {} }, "device: expected a GPUDevice"],
  [{ size: 1e12 }, /size: 1000000000000 is past the \d+ that this device takes/],
  [{ size: 1, systems: 1e12 }, /systems: 1000000000000 is past the \d+/],
])("refuses the options %j", async (options, message) => {
  const creating = createTridiagonalSolver(options && { device, ...options });
  await expect(creating).rejects.toThrow(InputError);
  await expect(creating).rejects.toThrow(message);
});

test("names the fix for each wrong argument", async () => {
  const solver = await createTridiagonalSolver({ size: 3, systems: 2, device });
  const matrix = mapDiagonals(SMALL, (part) => [...part, ...part]);
  await expect(solver.solve(matrix.diagonal)).rejects.toThrow("call factor or encodeFactor first");
  await expect(solver.factor(SMALL)).rejects.toThrow("set sharedMatrix");
  await expect(solver.factor({ ...matrix, upper: [1, 1, 1, 1] })).rejects.toThrow(/^upper: .* pad each/);
  await solver.factor(matrix);
  await expect(solver.solve([[1, 2, 3]])).rejects.toThrow("flat array of numbers");
  await expect(solver.solve([1, 2, 3])).rejects.toThrow("expected 6 values (3 a system), not 3");

  const encoder = device.createCommandEncoder();
  const buffer = (size, usage = USAGE.storage) => device.createBuffer({ size, usage });
  expect(() => solver.encodeSolve(buffer(48))).toThrow("expected a GPUCommandEncoder");
  expect(() => solver.encodeSolve(encoder, new Float32Array(6))).toThrow("expected a GPUBuffer");
  expect(() => solver.encodeSolve(encoder, buffer(48, USAGE.uniform))).toThrow("STORAGE usage");
  expect(() => solver.encodeSolve(encoder, buffer(24))).toThrow("expected 48 bytes (8 a value in double)");
  expect(() => solver.encodeSolve(encoder, { buffer: buffer(64), offset: 8 })).toThrow("multiple of 256");
});
