import { afterEach, expect, test, vi } from "vitest";
import { solve } from "../../../run/solve.ts";

afterEach(() => vi.restoreAllMocks());

const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
/** Between insulated ends, a uniform state obeys u' = -k u^m. */
const decay = ({ k, m }) => (1 + (m - 1) * k) ** (-1 / (m - 1));

test.each([
  ["one species", { reaction: "-k u^m", diffusion: "k^2 + 1" }],
  [
    "a system",
    { diffusion: "1 + k^2 v", species: { u: { reaction: "-k u^m" }, v: { reaction: "k (u - v) cos(k t)" } } },
  ],
])("other parameters, steps and meshes compile nothing for %s", async (_, terms) => {
  const run = async (parameters, grid) => {
    const problem = { endTime: 1, initial: 1, ...INSULATED, ...terms, parameters };
    const parareal = grid.steps && { stepsPerWindow: 50, order: 4 };
    const { final } = await solve({ problem, grid, parareal }, { backend: "cpu", threads: 1 });
    expect(final[0]).toBeCloseTo(decay(parameters), 6);
  };
  await run({ k: 1, m: 2 }, { elements: 300, steps: 400 });
  await run({ k: 1, m: 2 }, { elements: 300, tolerance: 1e-7 });

  const compilers = [vi.spyOn(WebAssembly, "Module"), vi.spyOn(globalThis, "Function")];
  await run({ k: 0.5, m: 3 }, { elements: 320, steps: 300 });
  await run({ k: -0.2, m: 2.5 }, { elements: 300, steps: 400 });
  await run({ k: 0, m: 2 }, { elements: 300, steps: 400 });
  await run({ k: 2, m: 1.5 }, { elements: 400, tolerance: 1e-7 });
  for (const compiler of compilers) expect(compiler).not.toHaveBeenCalled();
});
