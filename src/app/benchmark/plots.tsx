import type { JSX } from "preact";
import { centreOf, paceOf, speedUps } from "../../studies/bench/findings.ts";
import {
  type Entry,
  isAccurate,
  type Report,
  SUBJECTS,
  type Throughput,
} from "../../studies/bench/report.ts";
import { backendName, scalingVerdict, subjectName } from "../../studies/bench/words.ts";
import { breakEven } from "../../studies/costs/model.ts";
import { count } from "../ui/format.ts";
import { Legend } from "../ui/Legend.tsx";
import { type Curve, Plot } from "../ui/Plot.tsx";
import { extent } from "../ui/scale.ts";
import { useTheme } from "../ui/theme.ts";

type Range = [number, number];

export const BACKEND_COLOURS = { gpu: "#0072B2", cpu: "#009E73" };
/** The baselines are dashed and hollow. */
const STYLES: Record<Throughput["subject"], Partial<Curve>> = {
  scan: { colour: BACKEND_COLOURS.gpu, marker: "circle" },
  subgroup: { colour: "#CC79A7", marker: "diamond" },
  thomas: { colour: "#D55E00", marker: "square" },
  pcr: { marker: "ring", dash: [2, 3], width: 1.25 },
  "scalar-thomas": { marker: "ring", dash: [7, 4], width: 1.25 },
  cpu: { colour: BACKEND_COLOURS.cpu, marker: "diamond" },
};

export function padded(values: number[]): Range {
  const [low, high] = extent([values], true);
  return [low / 1.5, high * 1.5];
}

/** One axis for all reports, so that their plots compare by eye. */
export function speedUpRange(reports: Report[]): Range {
  const points = reports.flatMap((report) => [...speedUps(report, "gpu"), ...speedUps(report, "cpu")]);
  return padded([1, ...points.flatMap(({ measured, modelled, ideal }) => [measured, modelled, ideal])]);
}

export function paceRange(reports: Report[]): Range {
  return padded(reports.flatMap(({ throughput }) => throughput.filter(isAccurate).map(paceOf)));
}

interface SpeedUpPlotProps {
  report: Report;
  backend: Entry["backend"];
  range: Range;
}

export function SpeedUpPlot({ report, backend, range }: SpeedUpPlotProps): JSX.Element | null {
  const { ink } = useTheme();
  const points = speedUps(report, backend);
  if (points.length === 0) return null;
  const x = points.map(({ point }) => point.windows);
  const colour = BACKEND_COLOURS[backend];
  const crossing = breakEven(
    points.map(({ point, measured }) => ({ windows: point.windows, speedUp: measured })),
  );
  const curves: Curve[] = [
    { label: "measured", x, y: points.map(({ measured }) => measured), colour, marker: "circle" },
    { label: "cost model", x, y: points.map(({ modelled }) => modelled), colour, dash: [6, 4], width: 1.25 },
    { label: "a processor a window", x, y: points.map(({ ideal }) => ideal), dash: [2, 3], width: 1.25 },
    { label: "sequential", x: padded(x), y: [1, 1], colour: ink, width: 1, guide: true },
  ];
  if (crossing !== null && crossing > x[0])
    curves.push({ label: "break-even", x: [crossing], y: [1], colour: ink, width: 0, marker: "ring" });
  return (
    <div class="stack">
      <Plot
        title={`Parareal on the ${backendName(report.machine, backend)}`}
        curves={curves}
        x={{ label: "windows", log: true, ticks: x, range: padded(x) }}
        y={{ label: "speed-up", log: true, range }}
        fileName={`speed-up-${backend}`}
      />
      <p class="hint">{scalingVerdict(report, backend)}</p>
    </div>
  );
}

export function KernelPlots({ report, range }: { report: Report; range: Range }): JSX.Element | null {
  const centre = centreOf(report);
  if (!centre) return null;
  const curvesOver = (varied: "nodes" | "windows"): Curve[] => {
    const fixed = varied === "nodes" ? "windows" : "nodes";
    const rows = report.throughput
      .filter((row) => row[fixed] === centre[fixed] && isAccurate(row))
      .filter(({ subject, precision }) => subject === "cpu" || precision === "single")
      .sort((a, b) => a[varied] - b[varied]);
    return SUBJECTS.flatMap((subject) => {
      const own = rows.filter((row) => row.subject === subject);
      const curve = { label: subjectName(subject), x: own.map((row) => row[varied]), y: own.map(paceOf) };
      return own.length > 0 ? [{ ...curve, ...STYLES[subject] }] : [];
    });
  };
  const plots = [
    { varied: "nodes", title: "Over the mesh", subtitle: `with ${count(centre.windows, "window")}` },
    { varied: "windows", title: "Over the windows", subtitle: `with ${count(centre.nodes, "node")}` },
  ] as const;
  return (
    <>
      <div class="columns">
        {plots.map(({ varied, title, subtitle }) => {
          const curves = curvesOver(varied);
          const ticks = [...new Set(curves.flatMap(({ x }) => Array.from(x)))].sort((a, b) => a - b);
          return (
            <Plot
              key={varied}
              title={title}
              subtitle={subtitle}
              curves={curves}
              x={{ label: varied, log: true, ticks, range: padded(ticks) }}
              y={{ label: "ns per node and step", log: true, range }}
              legend={false}
              fileName={`kernels-over-${varied}`}
            />
          );
        })}
      </div>
      <Legend curves={[...curvesOver("nodes"), ...curvesOver("windows")]} />
    </>
  );
}
