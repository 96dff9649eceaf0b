import type { JSX } from "preact";
import { plateBackend, plateSpeedUps, plateVerdict } from "../../studies/bench/plate.ts";
import { isAccurate, type Report } from "../../studies/bench/report.ts";
import { backendName, entryName } from "../../studies/bench/words.ts";
import { type Curve, Plot } from "../ui/Plot.tsx";
import { useTheme } from "../ui/theme.ts";
import { BACKEND_COLOURS, padded } from "./plots.tsx";

const BACKENDS = ["gpu", "cpu"] as const;
const PARAREAL_COLOUR = "#D55E00";

function speedUpCurves(report: Report): Curve[] {
  return BACKENDS.map((backend): Curve => {
    const points = plateSpeedUps(report, backend);
    return {
      label: `over the ${backendName(report.machine, backend)}’s stepping`,
      x: points.map(({ elements }) => elements),
      y: points.map(({ speedUp }) => speedUp),
      colour: BACKEND_COLOURS[backend],
      marker: "circle",
    };
  }).filter(({ x }) => x.length > 0);
}

function timeCurves(report: Report): Curve[] {
  const { machine, planes = [] } = report;
  const contenders = [
    ...BACKENDS.map((backend) => ({ method: "sequential", backend }) as const),
    { method: "parareal", backend: plateBackend(report) } as const,
  ];
  return contenders
    .map(({ method, backend }): Curve => {
      const results = planes.flatMap(({ elements, entries }) =>
        entries
          .filter((entry) => entry.method === method && entry.backend === backend && isAccurate(entry))
          .map(({ time }) => ({ elements, milliseconds: time.median })),
      );
      return {
        label: entryName(machine, { method, backend }),
        x: results.map(({ elements }) => elements),
        y: results.map(({ milliseconds }) => milliseconds),
        colour: method === "parareal" ? PARAREAL_COLOUR : BACKEND_COLOURS[backend],
        marker: method === "parareal" ? "square" : "circle",
      };
    })
    .filter(({ x }) => x.length > 0);
}

/** All `reports` share the axes, so that their plots compare by eye. */
export function PlatePlots({ report, reports }: { report: Report; reports: Report[] }): JSX.Element | null {
  const { ink } = useTheme();
  const times = timeCurves(report);
  if (times.length === 0) return null;
  const valuesOf = (curvesOf: (report: Report) => Curve[], axis: "x" | "y"): number[] =>
    reports.flatMap(curvesOf).flatMap((curve) => Array.from(curve[axis], Number));
  const ticks = [...new Set(valuesOf(timeCurves, "x"))].sort((a, b) => a - b);
  const x = { label: "elements each way", log: true, ticks, range: padded(ticks) };
  const even: Curve = { label: "sequential", x: x.range, y: [1, 1], colour: ink, width: 1, guide: true };
  return (
    <>
      <div class="columns">
        <Plot
          title="Time to tolerance"
          curves={times}
          x={x}
          y={{ label: "milliseconds", log: true, range: padded(valuesOf(timeCurves, "y")) }}
          fileName="plate-times"
        />
        <Plot
          title={`Parareal on the ${backendName(report.machine, plateBackend(report))}`}
          curves={[...speedUpCurves(report), even]}
          x={x}
          y={{ label: "speed-up", log: true, range: padded([1, ...valuesOf(speedUpCurves, "y")]) }}
          fileName="plate-speed-up"
        />
      </div>
      <p class="hint">{plateVerdict(report)}</p>
    </>
  );
}
