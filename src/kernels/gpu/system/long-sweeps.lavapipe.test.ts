// @tier slow

import { describe, test } from "vitest";
import { specOf } from "../../../testing/accuracy.ts";
import { deviceForTest } from "../../../testing/gpu.ts";
import { CLOSED, expectSystemToAgree, SYSTEM_KERNEL_NAMES } from "../../../testing/system-sweeps.ts";

const picture = { columns: 5, rows: 20 };

/** Linear, with something of every kind that a sweep of differences must keep or drop. */
const LINEAR_PAIR = {
  geometry: "cylinder",
  domain: [0.2, 1],
  species: {
    a: {
      initial: "1 + x",
      capacity: "2 + sin(3*t)",
      flux: "b_x/20 + x*t",
      reaction: "b*cos(t) - a",
      left: { value: "1 + t" },
      right: { type: "robin", value: "b + 2", coefficient: 3 },
    },
    b: { initial: "cos(4*x)", diffusion: "0.1", advection: "x/4", reaction: "a + sin(x*t)", ...CLOSED },
  },
};

describe.each(SYSTEM_KERNEL_NAMES)("the %s kernel for systems", (kernel) => {
  test("takes four species of very different sizes, two of which start at zero, on a device's default limits", async () => {
    const species = {
      T: { initial: "600", capacity: "4e6", diffusion: "4e5", reaction: "1e14*T*a", right: { value: 600 } },
      a: { initial: "1e-9*(1 - x^2)", reaction: "-T*a/100" },
      b: { initial: "0", diffusion: "0", reaction: "T*a/100 - 1e9*b^2" },
      c: { initial: "0", reaction: "1e-12*b^2" },
    };
    const spec = specOf({ ...CLOSED, species }, 70, 60, 20, { order: 3, start: "constant" });
    await expectSystemToAgree(spec, { kernel, device: await deviceForTest() });
  });

  test.each([
    ["single", 2e-6],
    ["difference", 2e-6],
  ])("sweeps in %s, with windows of unequal length", async (arithmetic, bound) => {
    const spec = specOf(LINEAR_PAIR, 37, 130, 20, { order: 4 });
    await expectSystemToAgree(spec, { kernel, arithmetic, picture }, bound);
  });
});

test.each([1e2, 1e6])(
  "a fast exchange at the rate %d keeps the accuracy, and an idle species stays zero",
  async (k) => {
    const species = {
      a: { initial: "1 + cos(pi*x)", reaction: "k*(b - a)" },
      b: { initial: "x", diffusion: "0.1", reaction: "k*(a - b)" },
      z: { initial: "0", reaction: "a*z" },
    };
    const spec = specOf({ ...CLOSED, parameters: { k }, species }, 20, 100, 50);
    await expectSystemToAgree(spec, { kernel: "thomas" });
  },
);
