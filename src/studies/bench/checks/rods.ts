import { parseSpec } from "../../../problem/spec.ts";
import { cutRod, type Rod, wholeRod } from "../problems.ts";
import { type Contender, Track } from "../race.ts";
import type { Entry } from "../report.ts";
import { backendName, entryName, rounded } from "../words.ts";
import { allAccurate, type CheckContext, type Findings, runTable, target } from "./target.ts";

/** Two sweeps on two cores would only break even, but a sweep steps several windows at once in SIMD. */
const LEAST_CPU_SPEED_UP = 1.3;
/** A speed-up of 30 on a discrete GPU needs a host that takes a small part of that run's time. */
const LEAST_CEILING = 100;
/** The host's share of a run is so brief that JavaScript optimises it only after several. */
const BRIEF_RUNS = { count: 4, windows: 128, stepsPerWindow: 128 };

const MOST_PROBE_COST = 1.2;

/** On the CPU, parareal beats sequential stepping on the whole driven rod. */
export async function checkRace({ machine, rounds, yielder, onProgress }: CheckContext): Promise<Findings> {
  const spec = wholeRod("driven-rod");
  const contenders = (["sequential", "parareal"] as const).map(
    (method): Contender => ({ method, backend: "cpu", spec }),
  );
  const entries = (await new Track(yielder).race(contenders, rounds, onProgress)).map(({ entry }) => entry);
  const [sequential, parareal] = entries.map(({ time }) => time.median);
  return {
    tables: [
      runTable(
        "driven-rod",
        entries.map((entry) => entryName(machine, entry)),
        entries,
      ),
    ],
    targets: [
      target(
        "Sequential time / parareal's, on the CPU",
        sequential / parareal,
        "at least",
        LEAST_CPU_SPEED_UP,
      ),
      allAccurate(entries),
    ],
  };
}

/** On the GPU path the host's own work is a hundredth of sequential stepping, whatever the adapter's speed. */
export async function checkCeiling(
  rod: Rod,
  { requireGpu, machine, rounds, yielder, onProgress }: CheckContext,
): Promise<Findings> {
  const spec = wholeRod(rod);
  const { software } = requireGpu().adapter;
  // A software adapter would be tuned in the one run that it has time for, which then would not be warm.
  const kernel = software ? "thomas" : "auto";
  const contenders: Contender[] = [
    { method: "sequential", backend: "cpu", spec },
    { method: "parareal", backend: "gpu", spec, kernel, isUninterrupted: true },
  ];
  const track = new Track(yielder);
  const brief = cutRod(
    rod,
    spec.grid.elements,
    BRIEF_RUNS.windows * BRIEF_RUNS.stepsPerWindow,
    BRIEF_RUNS.windows,
  );
  for (let run = 0; run < BRIEF_RUNS.count; run++) await track.timeOnce({ ...contenders[1], spec: brief });
  // A software adapter takes from half a minute to several over one run.
  const runs = software ? 1 : rounds;
  const entries = (await track.race(contenders, runs, onProgress)).map(({ entry }) => entry);
  const hostTime = ({ hostTime, time }: Entry): number => (hostTime ?? time).median;
  const [sequential, host] = [entries[0].time.median, hostTime(entries[1])];
  const name = `Sequential time / the host's own ${rounded(host)} ms beside the ${backendName(machine, "gpu")}`;
  return {
    tables: [
      runTable(
        `${rod}, ${runs === 1 ? "one run" : `${runs} runs`} each`,
        entries.map((entry) => entryName(machine, entry)),
        entries,
      ),
    ],
    targets: [target(name, sequential / host, "at least", LEAST_CEILING), allAccurate(entries)],
  };
}

/** A probe at every step adds under a fifth to the driven rod's time. A software adapter takes its first sixteenth. */
export async function checkProbe({
  backends,
  machine,
  rounds,
  yielder,
  onProgress,
}: CheckContext): Promise<Findings> {
  const whole = wholeRod("driven-rod");
  const contenders = backends.flatMap((backend) => {
    const isSlow = backend === "gpu" && machine.adapter?.software;
    const plain = isSlow ? cutRod("driven-rod", whole.grid.elements, whole.grid.steps / 16, 128) : whole;
    const probed = parseSpec({ ...plain, output: { probes: [0.002] } });
    return [plain, probed].map((spec): Contender => ({ method: "parareal", backend, spec }));
  });
  const entries = (await new Track(yielder).race(contenders, rounds, onProgress)).map(({ entry }) => entry);
  const names = entries.map(
    (entry, index) => `${entryName(machine, entry)}${index % 2 ? ", with a probe" : ""}`,
  );
  const targets = backends.map((backend, index) => {
    const ratio = entries[2 * index + 1].time.median / entries[2 * index].time.median;
    return target(
      `Time with a probe / without, ${backendName(machine, backend)}`,
      ratio,
      "at most",
      MOST_PROBE_COST,
    );
  });
  return { tables: [runTable("driven-rod", names, entries)], targets: [...targets, allAccurate(entries)] };
}
