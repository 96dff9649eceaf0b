import { grouped } from "../../problem/limits.ts";
import { fastestEntry } from "./findings.ts";
import type { Entry, Race, Report } from "./report.ts";
import { errorOf, orNothing, spreadOf, type Table } from "./tables.ts";
import { backendName, entryName, rounded } from "./words.ts";

/** Parareal's speed-up over sequential stepping on one backend, on a mesh of so many elements each way. */
export interface PlateSpeedUp {
  elements: number;
  speedUp: number;
}

/** Where a report's parareal ran on the plate. */
export function plateBackend({ machine }: Report): Entry["backend"] {
  return machine.adapter ? "gpu" : "cpu";
}

function speedUpOver(race: Race, backend: Entry["backend"]): number | null {
  const [sequential, parareal] = [fastestEntry(race, "sequential", backend), fastestEntry(race, "parareal")];
  return sequential && parareal ? sequential.time.median / parareal.time.median : null;
}

/** From the coarsest mesh to the finest, without those on which either result was wrong. */
export function plateSpeedUps({ planes = [] }: Report, over: Entry["backend"]): PlateSpeedUp[] {
  return planes
    .flatMap((race) => {
      const speedUp = speedUpOver(race, over);
      return speedUp === null ? [] : [{ elements: race.elements, speedUp }];
    })
    .sort((a, b) => a.elements - b.elements);
}

function meshName({ elements }: Pick<Race, "elements">): string {
  return `${grouped(elements)} × ${grouped(elements)}`;
}

export function plateTable({ machine, planes = [] }: Report): Table {
  const [first] = planes;
  const run =
    first &&
    `: ${grouped(first.steps)} steps, ${grouped(first.windows)} windows, tolerance ${first.tolerance}`;
  return {
    title: `On the driven plate${run ?? ""}`,
    header: [
      "Method",
      "Elements",
      "ms",
      "Spread",
      "Parareal’s speed-up",
      "Iterations",
      "Fine",
      "Coarse",
      "Error",
    ],
    rows: planes.flatMap((race) =>
      race.entries.map((entry) => [
        entryName(machine, entry),
        meshName(race),
        rounded(entry.time.median),
        spreadOf(entry.time),
        orNothing(entry.method === "sequential" ? speedUpOver(race, entry.backend) : null),
        ...[entry.iterations, entry.split.fine, entry.split.coarse].map((figure) =>
          orNothing(figure || null),
        ),
        errorOf(entry),
      ]),
    ),
  };
}

/** Up to which mesh parareal pays, against each kind of sequential stepping. */
export function plateVerdict(report: Report): string | null {
  const { machine } = report;
  const findings = (["gpu", "cpu"] as const).flatMap((backend) => {
    const points = plateSpeedUps(report, backend);
    const rival = `Against sequential stepping on the ${backendName(machine, backend)}`;
    return points.length > 0 ? [`${rival}, it ${describeGain(points)}.`] : [];
  });
  const opening = `On the driven plate, parareal ran on the ${backendName(machine, plateBackend(report))}.`;
  return findings.length > 0 ? [opening, ...findings].join(" ") : null;
}

function describeGain(points: PlateSpeedUp[]): string {
  const best = points.reduce((a, b) => (b.speedUp > a.speedUp ? b : a));
  const peak = `its best speed-up is ${rounded(best.speedUp, 2)}, on ${meshName(best)} elements`;
  const last = points.findLastIndex(({ speedUp }) => speedUp > 1);
  if (last < 0) return `pays on no mesh: ${peak}`;
  if (last === points.length - 1) return `still pays on the finest mesh, ${meshName(points[last])}: ${peak}`;
  return `stops paying between ${meshName(points[last])} and ${meshName(points[last + 1])}: ${peak}`;
}
