import { describe, expect, test } from "vitest";
import { adoptDevice } from "../../../devices/gpu/device.ts";
import { specOf } from "../../../testing/accuracy.ts";
import { deviceForTest } from "../../../testing/gpu.ts";
import { prepareSweeps } from "../../../testing/sweeps.ts";
import {
  CLOSED,
  expectSystemToAgree,
  INSULATED,
  SYSTEM_KERNEL_NAMES,
  sweepOnGpu,
} from "../../../testing/system-sweeps.ts";

const picture = { columns: 5, rows: 20 };

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel for systems", (kernel) => {
  test.each([
    ["a very stiff ring", { periodic: true }, { elements: 1000, scheme: "fem" }],
    [
      "a graded sphere",
      { geometry: "sphere", right: INSULATED },
      { elements: 300, scheme: "fd", nodes: "s^4" },
    ],
  ])("%s keeps its mass to rounding, under any flux", async (_, shape, grid) => {
    const problem = {
      endTime: 1,
      ...shape,
      initial: "1 + sin(2*pi*x)^3/2",
      diffusion: "1 + u^2",
      flux: "5*x*u^2",
    };
    const run = prepareSweeps(
      { problem, grid: { ...grid, steps: 40 }, parareal: { stepsPerWindow: 40, start: "constant" } },
      undefined,
    );
    const { mesh } = run.plan.space;
    const mass = (u) =>
      mesh.sharedMass.reduce(
        (sum, shared, e) =>
          sum + (mesh.firstMass[e] + shared) * u[e] + (mesh.secondMass[e] + shared) * u[(e + 1) % mesh.nodes],
        0,
      );
    const { failed, levels } = await sweepOnGpu(run, { kernel });
    expect(failed).toEqual([]);
    expect(Math.abs(mass(levels) / mass(run.plan.history) - 1)).toBeLessThan(1e-13);
  });

  // They differ only in their parameters, and so share one shader.
  test.each([
    ["nothing", {}, []],
    ["a diffusion that turns negative", { a: 0.6 }, [2, 3]],
    ["a capacity that turns negative", { c: 0.6 }, [2, 3]],
    ["a flux with no value", { f: 0.6 }, [2, 3]],
    ["a leap over a boundary's pole", { p: 0.6 }, [2, 3]],
  ])("%s fails its own windows only", async (_, given, failed) => {
    const problem = {
      parameters: { a: 9, c: 9, f: 9, p: 9, ...given },
      initial: "1",
      diffusion: "a - t",
      capacity: "c - t",
      flux: "u*sqrt(f - t)/1e9",
      left: INSULATED,
      right: { type: "neumann", value: "t > p ? -1e5*u/(u + 1e-4) : 0" },
    };
    const run = prepareSweeps(specOf(problem, 10, 40, 10, { order: 1 }), undefined);
    expect((await sweepOnGpu(run, { kernel })).failed).toEqual(failed);
  });

  test("goes on from dispatch to dispatch, and comes to the same bits", async () => {
    const problem = { periodic: true, initial: "sin(2*pi*x)", diffusion: "0.1", flux: "u^2/2" };
    const spec = specOf(problem, kernel === "thomas" ? 4200 : 2, 18, 6, { order: 6, start: "constant" });
    const device = await deviceForTest();
    const whole = await expectSystemToAgree(spec, { kernel, device, picture });
    adoptDevice(device).limits.iterations = kernel === "thomas" ? 3001 : 50;
    expect(await expectSystemToAgree(spec, { kernel, device, picture })).toEqual(whole);
  });
});

test("a block whose rows must be exchanged is solved", async () => {
  const species = {
    a: { initial: "1", reaction: "10*a - 30*b" },
    b: { initial: "x", reaction: "30*a - 20*b" },
  };
  const spec = specOf({ diffusion: "0", periodic: true, species }, 4, 10, 10, { order: 1 }, "fd");
  await expectSystemToAgree(spec, { kernel: "thomas" });
});

test("a species that starts at zero is found, however much smaller than its formula suggests", async () => {
  const species = { T: { initial: "300 + x" }, p: { initial: "0", reaction: "exp(-40000/(T + x))" } };
  const spec = specOf({ ...CLOSED, species }, 12, 20, 10, { start: "constant" });
  await expectSystemToAgree(spec, { kernel: "thomas" });
});

test("tables and averaged sampling give the plain sweeper's result", async () => {
  const tables = {
    k: {
      points: [
        [0, 1],
        [0.5, 2],
        [9, 0.5],
      ],
    },
    q: {
      points: [
        [0, 0],
        [0.3, 1],
        [1, 0.2],
      ],
    },
  };
  const species = {
    a: { initial: "x", diffusion: "k(b)", source: "1e5*(abs(t - 0.333) < 1e-4)*(abs(x - 0.21) < 1e-3)" },
    b: {
      initial: "1",
      capacity: "1 + 99*(abs(x - 0.3) < 1e-3)",
      reaction: "a*q(x)",
      right: { type: "neumann", value: "q(t)" },
    },
  };
  const { grid, ...spec } = specOf({ ...CLOSED, tables, species }, 13, 40, 20);
  await expectSystemToAgree({ ...spec, grid: { ...grid, sampling: "average" } }, { kernel: "thomas" });
});

test("a species that is only the rounding of the others does not fail the window", async () => {
  const species = {
    a: { initial: "1 + cos(pi*x)", reaction: "-a^2" },
    b: { initial: "3*(1 + cos(pi*x))", reaction: "-b^2/3" },
    gap: { initial: "0", reaction: "3*a - b" },
  };
  const run = prepareSweeps(specOf({ ...CLOSED, species }, 20, 40, 20));
  const { failed, levels } = await sweepOnGpu(run, { kernel: "thomas" });
  expect(failed).toEqual([]);
  expect(Math.abs(levels.at(-1))).toBeLessThan(1e-12);
});

test.each(SYSTEM_KERNEL_NAMES)("the %s kernel takes no root beyond a blow-up", async (kernel) => {
  // The step's equation, u - u^3/10 = 1.5, has a root near -3.7 and no other.
  const spec = specOf({ periodic: true, initial: "1.5", reaction: "u^3", endTime: 0.1 }, 4, 1, 1, {
    order: 1,
  });
  const run = prepareSweeps(spec);
  expect((await run.stepPlainly()).failed).toEqual([0]);
  expect((await sweepOnGpu(run, { kernel })).failed).toEqual([0]);
});
