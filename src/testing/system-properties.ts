import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import { discretise } from "../space/discretise.ts";
import { GeneralLine } from "../space/line/general-line.ts";
import { speciesNorms } from "../space/norms.ts";
import { specOf } from "./accuracy.ts";
import { randomGeneralSpecs } from "./random-specs.ts";
import { prepareSweeps } from "./sweeps.ts";
import { expectSystemToAgree, SYSTEM_KERNEL_NAMES } from "./system-sweeps.ts";

/** What holds on the GPU for any general spec. Each draw is a new shader, which takes seconds to compile. */
export function systemProperties({ draws, mostSpecies, sizes }) {
  const specs = randomGeneralSpecs(mostSpecies).filter(({ parareal }) => parareal.coarse !== "ocp");
  const check = (seed, holds) =>
    fc.assert(fc.asyncProperty(specs, holds), { seed, numRuns: draws, endOnFailure: true });

  test.each(SYSTEM_KERNEL_NAMES)("the %s kernel agrees with plain stepping on random specs", (kernel) =>
    check(kernel.length, async (spec) => {
      const run = prepareSweeps(spec, undefined, () => 1);
      fc.pre(run.plan.space instanceof GeneralLine && (await run.stepPlainly()).failed.length === 0);
      await expectSystemToAgree(spec, { kernel, picture: { columns: 5, rows: 20 } });
    }),
  );

  test("adaptive precision keeps the tolerance for each species", () =>
    check(13, async (spec) => {
      const inOneWindow = { ...spec, parareal: { ...spec.parareal, stepsPerWindow: spec.grid.steps } };
      const exact = await solve(inOneWindow, { backend: "cpu" }).catch(() => fc.pre(false));
      const { status, species, warnings } = await solve(spec, { backend: "gpu" });
      expect(status).toBe("converged");
      expect(warnings.join()).not.toMatch(/plain, slower/);
      const space = discretise(exact.spec);
      const initialSizes = speciesNorms(space, space.initialState());
      for (const [index, name] of space.species.entries()) {
        const expected = Float64Array.from(exact.species[name]);
        const error = space.speciesNorm(expected.map((value, i) => value - species[name][i]));
        const size = Math.max(initialSizes[index], space.speciesNorm(expected));
        expect(error, name).toBeLessThanOrEqual(10 * spec.parareal.tolerance * size);
      }
    }));

  const species = {
    a: { initial: "1 + sin(2*pi*x)", flux: "a*b/4" },
    b: { initial: "x", diffusion: "0.01", reaction: "a - b" },
  };
  const cases = SYSTEM_KERNEL_NAMES.flatMap((kernel) => sizes.map((size) => ({ kernel, ...size })));
  test.each(cases)("the $kernel kernel takes $elements elements, periodic: $periodic", async (size) => {
    const { kernel, elements, periodic } = size;
    await expectSystemToAgree(specOf({ periodic, species }, elements, 15, 5), { kernel });
  });
}
