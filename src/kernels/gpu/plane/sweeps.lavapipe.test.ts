import { expect, test } from "vitest";
import { adoptDevice } from "../../../devices/gpu/device.ts";
import { deviceForTest, intercept } from "../../../testing/gpu.ts";
import { BOX, expectRandomPlanesToAgree, squareSpec } from "../../../testing/gpu-planes.ts";
import { INSULATED_SIDES } from "../../../testing/planes.ts";
import { prepareSweeps } from "../../../testing/sweeps.ts";
import { expectSystemToAgree, sweepOnGpu } from "../../../testing/system-sweeps.ts";

const picture = { columns: 5, rows: 12 };

/** Linear, with something of every kind that a sweep of differences must keep or drop. */
const LINEAR_PAIR = {
  periodic: "y",
  species: {
    a: {
      initial: "1 + x",
      reaction: "b*cos(t) - a + x",
      left: { value: "1 + t*y" },
      right: { type: "robin", value: "b + 2", coefficient: 3 },
    },
    b: {
      initial: BOX,
      diffusion: 0.1,
      reaction: "-3*b",
      source: "sin(x*t)",
      left: { type: "neumann", value: "t" },
    },
  },
};

test("random planes agree with plain stepping", () => expectRandomPlanesToAgree(4, 2));

test("four species of very different sizes, two of which start at zero, each keep their digits", async () => {
  const species = {
    T: { initial: "600", diffusion: 0.1, reaction: "2e7*T*a", right: { value: 600 } },
    a: { initial: "1e-9*(1 - x*y)", reaction: "-T*a/100" },
    b: { initial: "0", diffusion: 0, reaction: "T*a/100 - 1e9*b^2" },
    c: { initial: "0", reaction: "1e-12*b^2" },
  };
  const spec = squareSpec({ ...INSULATED_SIDES, species }, [9, 6], 30, 15, { order: 3 });
  await expectSystemToAgree(spec, { device: await deviceForTest() });
});

test.each(["single", "difference"])("sweeps in %s", async (arithmetic) => {
  await expectSystemToAgree(
    squareSpec(LINEAR_PAIR, [9, 6], 50, 15, { order: 4 }),
    { arithmetic, picture },
    1e-6,
  );
});

test("a table is read in a source, and a side's value keeps its own scale", async () => {
  const tables = {
    heater: {
      points: [
        [0, 1],
        [0.7, 5],
        [2, -1],
      ],
    },
  };
  const problem = { tables, initial: "1", source: "heater(t + x*y)", left: { value: "exp(200*x)*(1 + t)" } };
  await expectSystemToAgree(squareSpec(problem, [9, 6], 8, 4), {});
});

// They differ only in their numbers, and so share their shaders.
test.each([
  ["diffusion", 0.5, 1000],
  ["reaction", 1e5, 1],
  ["both", 100, 100],
])("a step that is long for the %s is solved", async (_, k, ratio) => {
  const species = {
    a: { initial: BOX, diffusion: ratio / 81, reaction: "k*(b - a^2)" },
    b: { initial: "1 + x", diffusion: ratio / 810, reaction: "k*(a^2 - b)" },
  };
  const problem = { ...INSULATED_SIDES, endTime: 2, parameters: { k }, species };
  await expectSystemToAgree(squareSpec(problem, [9, 6], 2, 2), {});
});

test.each([
  ["nothing", {}, []],
  ["a source with no value", { f: 0.6 }, [2, 3]],
  ["a leap over a pole", { p: 0.6 }, [2, 3]],
  ["a blow-up", { b: 0.6 }, [2, 3]],
])("%s fails its own windows only", async (_, given, failed) => {
  const problem = {
    ...INSULATED_SIDES,
    parameters: { f: 9, p: 9, b: 9, ...given },
    initial: "1",
    source: "sqrt(f - t)/1e9",
    reaction: "(t > p ? -1e5*u/(u + 1e-4) : 0) + (t > b)*1e3*u^3",
  };
  const run = prepareSweeps(squareSpec(problem, [9, 6], 16, 4, { order: 1 }));
  expect((await sweepOnGpu(run, {})).failed).toEqual(failed);
});

test.each([
  [[2, 2], true],
  [[700, 2], "x"],
  [[2, 1300], false],
])("a mesh of %j elements, periodic: %s", async (elements, periodic) => {
  const problem = { periodic, initial: BOX, diffusion: 0.01 };
  await expectSystemToAgree(squareSpec(problem, elements, 4, 2), {});
});

test("windows that do not fit the device together go in batches, and come to the same bits", async () => {
  const spec = squareSpec({ initial: BOX }, [9, 6], 21, 3);
  const device = await deviceForTest();
  const whole = await expectSystemToAgree(spec, { device, picture });
  const { limits } = adoptDevice(device);
  limits.bytes = 12_000;
  let largest = 0;
  intercept(device, "createBuffer", (create, descriptor) => {
    largest = Math.max(largest, descriptor.size);
    return create(descriptor);
  });
  expect(await expectSystemToAgree(spec, { device, picture })).toEqual(whole);
  expect(largest).toBeLessThanOrEqual(limits.bytes);
  limits.bytes = 1000;
  await expect(expectSystemToAgree(spec, { device })).rejects.toThrow(/one window needs a buffer/);
});

test("512 x 512 elements run within WebGPU's default limits, and a mode decays as BDF says", async () => {
  const [elements, tau] = [512, 1e-3];
  const problem = { initial: "sin(3*pi*x)*sin(40*pi*y)", endTime: 2 * tau };
  const run = prepareSweeps(squareSpec(problem, elements, 2, 1, { order: 1 }), undefined, () => 1);
  const { levels, failed } = await sweepOnGpu(run, { device: await deviceForTest() });
  const rateOf = (waves) => (2 * elements * Math.sin((waves * Math.PI) / (2 * elements))) ** 2;
  const factor = 1 / (1 + tau * (rateOf(3) + rateOf(40)));
  const { history } = run.plan;
  const error = levels.reduce(
    (most, value, i) => Math.max(most, Math.abs(value - factor * history[i % history.length])),
    0,
  );
  expect(failed).toEqual([]);
  expect(error).toBeLessThan(1e-12);
});
