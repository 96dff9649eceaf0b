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

/** The speed-up that an entry would have if its waits for the device or the workers took no time. */
export function ceilingOf(race: Race, entry: Entry): number | null {
  const sequential = fastestEntry(race, "sequential");
  if (!sequential || !entry.hostTime || entry.method !== "parareal" || !isAccurate(entry)) return null;
  return sequential.time.median / entry.hostTime.median;
}

/** The scored race first. */
export function allRaces({ scored, races }: Report): Race[] {
  return scored ? [scored, ...races] : races;
}

/** The race whose run `scaling` cuts into more and more windows. */
export function scaledRace({ races }: Report): Race | undefined {
  return races.find(({ problem }) => problem === "driven-rod" || problem === "long-run");
}

/** Parareal's fastest right result on a race's run, from everything that the report shows of that run. */
export function bestParareal(
  report: Report,
  race: Race,
  backend?: Entry["backend"],
): Pick<ScalingPoint, "backend" | "windows" | "time"> | undefined {
  const entry = fastestEntry(race, "parareal", backend);
  const points = race === scaledRace(report) ? report.scaling.filter(isAccurate) : [];
  return [...(entry ? [{ ...entry, windows: race.windows }] : []), ...points]
    .filter((result) => result.backend === (backend ?? result.backend))
    .sort((a, b) => a.time.median - b.time.median)[0];
}

export function speedUps(report: Report, backend: Entry["backend"]): SpeedUp[] {
  const race = scaledRace(report);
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

export function countWrongResults(report: Report): number {
  const results = [
    ...report.throughput,
    ...[...allRaces(report), ...(report.planes ?? [])].flatMap(({ entries }) => entries),
    ...report.scaling,
  ];
  return results.filter((result) => !isAccurate(result)).length;
}
