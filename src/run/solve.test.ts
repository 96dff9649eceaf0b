import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BackendError, InputError } from "../errors.ts";
import { specOf } from "../testing/accuracy.ts";
import { backendSuite } from "../testing/backend-suite.ts";
import { solve } from "./solve.ts";

const cpu = { backend: "cpu" };
const HEAT = { initial: "sin(pi*x)" };

describe("on the CPU", () => backendSuite(cpu));

test("a run stops without a sweep that would only confirm it", async () => {
  const spec = specOf({ endTime: 2, initial: "x < 0.5" }, 50, 2000, 40, { tolerance: 1e-8 });
  const { iterations, scale } = await solve(spec, { ...cpu, reference: true });
  expect(iterations.at(-1).increment).toBeGreaterThan(1e-8 * scale);
  expect(iterations.at(-1).error).toBeLessThan(1e-8 * scale);
});

test("a run that needs a sweep for each window says that it gained nothing", async () => {
  const spec = specOf({ initial: "x < 0.5" }, 20, 60, 10, { order: 6, update: "lagged" });
  const slow = await solve(spec, cpu);
  expect(slow).toMatchObject({ status: "converged", gainedNothing: true });
  expect(slow.warnings.join()).toMatch(/gained nothing over plain stepping/);
  expect((await solve(specOf(HEAT, 20, 600, 20), cpu)).gainedNothing).toBe(false);
});

test("the rises of update I on alternate iterations are not divergence", async () => {
  const spec = specOf({ endTime: 2, initial: "x < 0.5" }, 32, 1200, 6, {
    update: "I",
    coarse: "ocp",
    guess: "coarse",
  });
  const { status, iterations } = await solve(spec, cpu);
  expect(iterations.some(({ increment }, k) => k > 1 && increment > iterations[k - 1].increment)).toBe(true);
  expect(status).toBe("converged");
});

test("tolerance 0 runs every iteration", async () => {
  const { status, iterations } = await solve(
    specOf(HEAT, 10, 600, 10, { tolerance: 0, maxIterations: 30 }),
    cpu,
  );
  expect([status, iterations.length]).toEqual(["max-iterations", 31]);
});

test("values that leave float64's range end the run as diverged, and stay finite", async () => {
  const spec = specOf({ ...HEAT, reaction: "-1e7*u" }, 10, 1000, 10, { coarse: "ocp", tolerance: 0 });
  const { status, final, warnings } = await solve(spec, cpu);
  expect(status).toBe("diverged");
  expect(final.every(Number.isFinite)).toBe(true);
  expect(warnings.join()).toMatch(/ocp.*unstable/);
});

test("a cell Peclet number above 1 gets a warning with the mesh that mends it", async () => {
  const warningsAt = async (elements) =>
    (
      await solve(specOf({ ...HEAT, diffusion: 1 / 128, advection: 1 }, elements, 40, 10), cpu)
    ).warnings.join();
  expect(await warningsAt(16)).toMatch(/Peclet number is 4.00.*grid.elements to 64/);
  expect(await warningsAt(64)).not.toMatch(/Peclet/);
});

test("a coarse step that Newton's method cannot take is split, and the run still converges", async () => {
  const spec = specOf(
    { initial: "3*sin(pi*x)", diffusion: 0.01, reaction: "u^2*cos(8*t)", endTime: 2 },
    20,
    400,
    150,
    { coarse: "euler" },
  );
  const { status, warnings, iterations } = await solve(spec, { ...cpu, reference: true });
  expect(status).toBe("converged");
  expect(warnings.join()).toMatch(/coarse steps/);
  expect(iterations.at(-1).error).toBeLessThan(1e-10);
});

test("a step with no root is a Newton failure, not a blow-up", async () => {
  const spec = specOf({ initial: "sin(pi*x)", reaction: "-50*sign(u)" }, 20, 100, 10);
  await expect(solve(spec, cpu)).rejects.toThrow(
    /Newton's method failed at t = 0\.0\d, in window 1 of 10\. .*Smooth a jump/,
  );
});

test.each([
  [{ diffusion: "x - 0.5" }, /problem\.diffusion: gives -0\.45 at x = 0\.05; it must be positive/],
  [{ initial: "sqrt(x - 0.5)" }, /problem\.initial: gives NaN at x = /],
  [{ left: { type: "dirichlet", value: "1/t" } }, /problem\.left\.value: gives Infinity at t = 0/],
])("values that a mesh cannot use are refused: %j", async (problem, message) => {
  const failure = await solve(specOf({ ...HEAT, ...problem }, 10, 20, 10), cpu).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

test.each([
  { backend: "cuda" },
  { precison: "single" },
  { threads: 0 },
  { onIteration: 1 },
  { picture: { rows: 5 } },
])("the option %j is refused", (options) =>
  expect(solve(specOf(HEAT, 10, 20, 10), options)).rejects.toBeInstanceOf(InputError),
);

test("without WebGPU, auto takes the CPU and says why, and gpu refuses", async () => {
  vi.stubGlobal("navigator", { gpu: { requestAdapter: async () => null } });
  onTestFinished(() => vi.unstubAllGlobals());
  const spec = specOf(HEAT, 10, 20, 10);
  expect(await solve(spec)).toMatchObject({
    backend: "cpu",
    adapter: null,
    fallback: "WebGPU found no adapter",
  });
  await expect(solve(spec, { backend: "gpu" })).rejects.toBeInstanceOf(BackendError);
});
