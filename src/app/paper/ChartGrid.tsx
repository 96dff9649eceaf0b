import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Spec } from "../../problem/spec.ts";
import type { Axis, Chart, Panel } from "../../studies/figure/figure.ts";
import { linkTo, useLink } from "../link/state.ts";
import { formatNumber } from "../ui/format.ts";
import { Swatch } from "../ui/Legend.tsx";
import { Plot, type PlotProps } from "../ui/Plot.tsx";
import { curveStyle } from "./curve-style.ts";
import { RichText } from "./RichText.tsx";

/** Small multiples: one legend and one pair of axis labels for all panels. */
export function ChartGrid({ chart }: { chart: Chart }): JSX.Element {
  const { legend, panels, columns } = chart;
  // A row that does not fit is split evenly, so that like panels stay above each other.
  const across = (most: number): number => [4, 3, 2, 1].find((n) => n <= most && columns % n === 0) ?? 1;
  return (
    <div class="chart-grid">
      <ul class="legend">
        {legend.map((entry) => (
          <li key={entry.label}>
            <Swatch entry={curveStyle(entry)} />
            <span>
              <RichText text={entry.label} />
            </span>
          </li>
        ))}
      </ul>
      <div class="axis-label upright">
        <RichText text={chart.y.label} />
      </div>
      <div class="panels" style={{ "--wide": across(4), "--narrow": across(2) }}>
        {panels.map((panel) => (
          <PanelPlot key={panel.title + panel.detail} chart={chart} panel={panel} />
        ))}
      </div>
      <div class="axis-label">
        <RichText text={chart.x.label} />
      </div>
    </div>
  );
}

function PanelPlot({ chart, panel }: { chart: Chart; panel: Panel }): JSX.Element {
  // Each report brings a fresh copy of every panel; only one that has grown is drawn again.
  const points = panel.series.reduce((sum, series) => sum + series.x.length, 0);
  return useMemo(() => {
    const curves = panel.series
      .toSorted((a, b) => Number(a.line === "solid") - Number(b.line === "solid"))
      .map((series) => ({
        ...curveStyle(series),
        x: series.x,
        // A run can reach an error of exactly 0; a function only underflows.
        y: series.markers ? series.y : series.y.map((value) => value || null),
      }));
    return (
      <Plot
        title={panel.title}
        subtitle={panel.detail}
        curves={curves}
        x={axisOf(chart.x)}
        y={axisOf(chart.y)}
        actions={panel.spec && <SolveLink spec={panel.spec} name={`${panel.title}, ${panel.detail}`} />}
        describe={(x) => valuesAt(chart, panel, x)}
        rightMargin={14}
      />
    );
  }, [points]);
}

function SolveLink({ spec, name }: { spec: Spec; name: string }): JSX.Element {
  // The link carries the rest of the page's state, which may change while the panel does not.
  useLink();
  const label = `Open in Solve: ${name}`;
  return (
    <a
      class="solve-link"
      href={linkTo("solve", { solve: { spec, compare: true }, cursor: {} })}
      aria-label={label}
      title={label}
    >
      →
    </a>
  );
}

/** Each solid curve's value at its point nearest to x. */
function valuesAt({ x: axis }: Chart, { series }: Panel, x: number): string {
  const curves = series.filter(({ line }) => line === "solid");
  const nearest = curves
    .flatMap((curve) => curve.x)
    .reduce((a, b) => (Math.abs(a - x) < Math.abs(b - x) ? a : b), Infinity);
  const values = curves.flatMap(({ update, x, y }) =>
    x.includes(nearest) ? [`update ${update}: ${formatNumber(y[x.indexOf(nearest)])}`] : [],
  );
  return values.length > 0 ? [`${axis.symbol} = ${formatNumber(nearest)}`, ...values].join("\n") : "";
}

function axisOf({ scale, range, ticks }: Axis): PlotProps["x"] {
  return { log: scale === "log", range, ticks };
}
