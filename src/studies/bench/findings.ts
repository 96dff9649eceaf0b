import {
  type Entry,
  isAccurate,
  type Race,
  type Report,
  type ScalingPoint,
  type Throughput,
} from "./report.ts";

/** How many times faster than the best sequential stepping parareal is, with so many windows. */
export interface SpeedUp {
  point: ScalingPoint;
  measured: number;
  modelled: number;
  /** With the measured iterations and coarse sweeps, and for each window a processor as fast as that stepping. */
  ideal: number;
}

export function nanosecondsPerNodeStep({ nodes, windows, steps }: Throughput, milliseconds: number): number {
  return (1e6 * milliseconds) / (nodes * windows * steps);
}

export function paceOf(row: Throughput): number {
  return nanosecondsPerNodeStep(row, row.time.median);
}

/** A wrong answer wins nothing, here or anywhere below. */
export function fastestEntry(
  race: Race,
  method: Entry["method"],
  backend?: Entry["backend"],
): Entry | undefined {
  return race.entries
    .filter(
      (entry) => entry.method === method && entry.backend === (backend ?? entry.backend) && isAccurate(entry),
    )
    .sort((a, b) => a.time.median - b.time.median)[0];
}

export function findRace({ races }: Report, problem: Race["problem"]): Race | undefined {
  return races.find((race) => race.problem === problem);
}

export function speedUps(report: Report, backend: Entry["backend"]): SpeedUp[] {
  const race = findRace(report, "long-run");
  const sequential = race && fastestEntry(race, "sequential")?.time.median;
  if (!sequential) return [];
  return report.scaling
    .filter((point) => point.backend === backend && isAccurate(point))
    .sort((a, b) => a.windows - b.windows)
    .map((point) => ({
      point,
      measured: sequential / point.time.median,
      modelled: sequential / (point.model.setup + point.model.fine + point.model.coarse),
      ideal: sequential / ((point.iterations * sequential) / point.windows + point.model.coarse),
    }));
}

/** Where the cross of sizes meets: it is measured first. */
export function centreOf({ throughput: [first] }: Report): { nodes: number; windows: number } | undefined {
  return first && { nodes: first.nodes, windows: first.windows };
}

/** The fastest of the given subjects at the centre. */
export function fastestKernel(
  report: Report,
  subjects: Throughput["subject"][],
  precision: Throughput["precision"],
): Throughput | undefined {
  const centre = centreOf(report);
  return report.throughput
    .filter(({ nodes, windows }) => nodes === centre?.nodes && windows === centre.windows)
    .filter((row) => subjects.includes(row.subject) && row.precision === precision && isAccurate(row))
    .sort((a, b) => paceOf(a) - paceOf(b))[0];
}

export function countWrongResults({ throughput, races, scaling }: Report): number {
  const results = [...throughput, ...races.flatMap(({ entries }) => entries), ...scaling];
  return results.filter((result) => !isAccurate(result)).length;
}
