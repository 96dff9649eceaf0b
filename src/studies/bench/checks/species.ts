import { withParareal } from "../../costs/probes.ts";
import { brusselator } from "../problems.ts";
import { type Contender, Track } from "../race.ts";
import { backendName, rounded } from "../words.ts";
import { allAccurate, type CheckContext, type Findings, runTable, target } from "./target.ts";

/** A 2 x 2 block takes about eight times the multiplications of a number, and the rest of a step twice. */
const MOST_COST = 5;
const SIZE = { elements: 500, steps: 2 ** 12, windows: 64 };

/** A sweep of two species costs at most five times one of a nonlinear scalar, node for node and step for step. */
export async function checkSpecies({
  backends,
  machine,
  rounds,
  yielder,
  onProgress,
}: CheckContext): Promise<Findings> {
  const { elements, steps, windows } = SIZE;
  const specs = ([1, 2] as const).map((species) =>
    withParareal(brusselator(species, elements, steps, windows), { tolerance: 1e-6 }),
  );
  const contenders = backends.flatMap((backend) =>
    specs.map((spec): Contender => ({ method: "parareal", backend, spec, precision: "double" })),
  );
  const finishes = await new Track(yielder).race(contenders, rounds, onProgress);
  const entries = finishes.map(({ entry }) => entry);
  // Each sweep leaves out the windows that those before it retired.
  const paces = finishes.map(({ entry, doubleSweeps: sweeps }) => {
    const swept = sweeps * windows - (sweeps * (sweeps - 1)) / 2;
    return (1e6 * entry.split.fine) / ((swept * steps * (elements + 1)) / windows);
  });
  const names = contenders.map(
    ({ backend }, index) =>
      `${backendName(machine, backend)}, ${index % 2 ? "two species" : "one"}: ${rounded(paces[index])} ns`,
  );
  const targets = backends.map((backend, index) =>
    target(
      `Two species / one, ${backendName(machine, backend)}`,
      paces[2 * index + 1] / paces[2 * index],
      "at most",
      MOST_COST,
    ),
  );
  return {
    tables: [
      runTable(
        `The Brusselator and a cubic reaction, with a node and step's cost in a sweep`,
        names,
        entries,
      ),
    ],
    targets: [...targets, allAccurate(entries)],
  };
}
