// @tier ci

import { describe, expect, onTestFinished, test, vi } from "vitest";
import { requestGpu } from "../../devices/gpu/device.ts";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { intercept } from "../../testing/gpu.ts";
import { PlainSweeper } from "../plain.ts";

const sampled = (count, from, to, f) =>
  Array.from({ length: count }, (_, i) => {
    const at = from + (to - from) * (i / (count - 1)) ** 1.3;
    return [at, f(at)];
  });

const REACTING = {
  initial: "300 + 40 sin(pi x)",
  diffusion: "0.1",
  left: { value: "300" },
  right: { type: "neumann" },
  reaction: "-1e20 loss(u)",
  source: "pulse(x - 3t) + gate(1e-9 (x + t))",
  tables: {
    loss: {
      points: sampled(5000, 305, 335, (u) => 1e-20 * (u - 300) * (2 + Math.sin(u / 3))),
      outside: "hold",
    },
    pulse: { points: sampled(7, 0, 0.7, (s) => 50 * Math.sin(9 * s)), outside: "repeat" },
    gate: { points: [0, 0.25, 0.5, 1.5, 2].map((s, i) => [1e-9 * s, 30 * (-1) ** i]), interpolation: "step" },
  },
};

describe.each([
  ["thomas", "double"],
  ["scan", "adaptive"],
])("the %s kernel in %s", (kernel, precision) => {
  test("looks up tables of u and of x - t to full accuracy, with no window handed back", async () => {
    const spec = specOf(REACTING, 20, 80, 10);
    const plain = vi.spyOn(PlainSweeper.prototype, "sweep");
    onTestFinished(() => plain.mockRestore());
    await expectToAgree(spec, { backend: "gpu", kernel, precision });
    expect(plain).not.toHaveBeenCalled();
  });
});

test("other numbers in a table, and another length, compile no new shader", async () => {
  const run = (count) => {
    const tables = { k: sampled(count, -1, 2, (u) => count * u * u) };
    const spec = specOf({ initial: "sin(pi x)", reaction: "-k(u)", tables }, 20, 40, 10);
    return expectToAgree(spec, { backend: "gpu", kernel: "thomas", precision: "double" });
  };
  await run(2);
  let compiled = 0;
  intercept((await requestGpu()).device, "createShaderModule", (create, descriptor) => {
    compiled++;
    return create(descriptor);
  });
  await run(9);
  expect(compiled).toBe(0);
});

test("a species that leaves its table is named", async () => {
  const tables = { k: sampled(3, -1, 1, () => 4) };
  const spec = specOf({ initial: "0", diffusion: "0.01", reaction: "k(u)", tables }, 20, 40, 10);
  await expect(solve(spec, { backend: "gpu", kernel: "thomas", precision: "double" })).rejects.toThrow(
    /The table k runs from -1 to 1, but its argument reaches 1\./,
  );
});
