import type { JSX } from "preact";
import type { Update } from "../../problem/spec.ts";
import { plainText } from "../../studies/figure/text.ts";
import type { BoundTerms } from "../../theory/bound.ts";
import type { Summary } from "../../theory/summary.ts";
import { curveStyle } from "../paper/curve-style.ts";
import { RichText } from "../paper/RichText.tsx";
import { Legend } from "../ui/Legend.tsx";
import { type Axis, type Curve, Plot } from "../ui/Plot.tsx";
import { useTheme } from "../ui/theme.ts";
import type { Portrait } from "./portrait.ts";
import type { Trend } from "./trends.worker.ts";

const MODE_AXIS: Axis = { label: "mode s = Jτλ", log: true, range: [1e-3, 1e3] };

/** It does not follow J, so that the curves move and the axis stays. */
function rateAxis({ coarse, coarseSteps = 1, relaxation }: Summary, lowest: number, diverges: boolean): Axis {
  const refined = coarseSteps > 1 || relaxation === "FCF" ? lowest / 100 : lowest;
  const range = [
    coarse === "fitted" ? 1e-14 : coarse === "exact" ? 1e-7 : refined,
    diverges ? 1e3 : 1,
  ] as const;
  const ticks = range[1] / range[0] <= 100 ? [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1] : undefined;
  return { label: "factor per iteration", log: true, range, ticks };
}

/** The chosen update stands out from the others. */
function updateStyle(update: Update, chosen: Update): Omit<Curve, "x" | "y"> {
  const width = update === chosen ? 3 : 1.1;
  return { ...curveStyle({ update, line: "solid" }), width, label: `update ${update}` };
}

function spot(update: Update, x: number | null, y: number | null): Curve[] {
  return x === null ? [] : [{ ...curveStyle({ update, line: "none" }), marker: "ring", x: [x], y: [y] }];
}

export function ModePlot({ portrait }: { portrait: Portrait }): JSX.Element {
  const { summary, s, plain, updates } = portrait;
  const bound = updates.find(({ update }) => update === summary.update)?.bound;
  const curves: Curve[] = [
    ...updates.map(({ update, rate }) => ({ ...updateStyle(update, summary.update), x: s, y: rate })),
  ];
  if (summary.coarse !== "exact" && summary.coarse !== "fitted") {
    curves.push({ ...curveStyle({ update: null, line: "dotted" }), label: "plain |γ(s)|", x: s, y: plain });
  }
  if (bound) {
    const style = curveStyle({ update: summary.update, line: "dashed" });
    curves.push({
      ...style,
      label: "bound √γ(z, J)",
      x: s,
      y: bound.map((terms) => (terms?.gamma ? Math.sqrt(terms.gamma) : null)),
    });
  }
  const worst = summary.worstMode && Math.min(Math.max(summary.worstMode, s[0]), s[s.length - 1]);
  return (
    <Plot
      title="Mode by mode"
      subtitle={`at J = ${summary.stepsPerWindow}`}
      curves={[...curves, ...spot(summary.update, worst, summary.rate)]}
      x={MODE_AXIS}
      y={rateAxis(summary, 1e-4, (summary.rate ?? Infinity) > 1)}
      fileName="rate-by-mode"
    />
  );
}

interface TrendProps {
  summary: Summary;
  trends: Trend[];
  onPick: (stepsPerWindow: number) => void;
}

export function TrendPlot({ summary, trends, onPick }: TrendProps): JSX.Element {
  const { update, stepsPerWindow, rate, gammaLin } = summary;
  const curves: Curve[] = [
    ...trends.map((trend) => ({ ...updateStyle(trend.update, update), x: trend.x, y: trend.y })),
    ...spot(update, stepsPerWindow, rate),
  ];
  if (gammaLin) {
    const style = curveStyle({ update: null, line: "dotted" });
    curves.push({ ...style, label: "plain parareal", x: [1, 1000], y: [gammaLin, gammaLin], guide: true });
  }
  return (
    <Plot
      title="The worst mode"
      subtitle={rate === null ? "against J; lagged is unbounded" : "against J"}
      curves={curves}
      x={{
        label: "steps in a window, J",
        log: true,
        range: [1, 1000],
        ticks: [1, 3, 10, 30, 100, 300, 1000],
      }}
      y={rateAxis(
        summary,
        1e-2,
        trends.some(({ y }) => Math.max(...y) > 1),
      )}
      fileName="rate-by-window-length"
      onPick={onPick}
    />
  );
}

export function StabilityPlot({ portrait }: { portrait: Portrait }): JSX.Element {
  const { s, coarseFactor } = portrait;
  const curves: Curve[] = [
    { label: "R(s)", colour: useTheme().ink, x: s, y: coarseFactor },
    {
      ...curveStyle({ update: null, line: "dotted" }),
      label: "exp(−s)",
      x: s,
      y: s.map((at) => Math.exp(-at)),
    },
  ];
  const range = [
    portrait.stable && !coarseFactor.some((value) => value < -0.25) ? -0.25 : -1.25,
    1.1,
  ] as const;
  return (
    <Plot
      title={(portrait.summary.coarseSteps ?? 1) > 1 ? "The coarse steps of a window" : "One coarse step"}
      subtitle="beside the exact decay"
      curves={curves}
      x={MODE_AXIS}
      y={{ label: "factor", range }}
      fileName="stability-function"
    />
  );
}

const TERMS: [keyof BoundTerms, string, string][] = [
  ["eta1", "|η_{1}|", "misalignment kept"],
  ["eta2", "|η_{2}|", "error → misalignment"],
  ["eta3", "|η_{3}|", "misalignment → error"],
  ["eta4", "|η_{4}|", "error kept"],
  ["gammaA", "γ_{a}", "the leading term"],
  ["gammaB", "γ_{b}", "older error"],
  ["gammaC", "γ_{c}", "older misalignment"],
  ["gammaD", "γ_{d}", "error → misalignment"],
  ["gammaE", "γ_{e}", "misalignment kept"],
];

export function TermPlots({ portrait }: { portrait: Portrait }): JSX.Element {
  const { summary, s, updates } = portrait;
  const curvesOf = (term: keyof BoundTerms): Curve[] =>
    updates.flatMap(({ update, bound }) => {
      const y = bound?.map((terms) => (terms?.[term] ? Math.abs(terms[term]) : null));
      return y ? [{ ...updateStyle(update, summary.update), x: s, y }] : [];
    });
  return (
    <div class="stack">
      <Legend curves={curvesOf("gamma")} />
      <div class="terms">
        {TERMS.map(([term, title, subtitle]) => (
          <Plot
            key={term}
            title={plainText(title)}
            actions={
              <span class="term-title">
                <b>
                  <RichText text={title} />
                </b>{" "}
                {subtitle}
              </span>
            }
            curves={curvesOf(term)}
            x={{ ...MODE_AXIS, label: "s" }}
            y={{ log: true, range: [1e-12, 1e3] }}
            legend={false}
          />
        ))}
      </div>
    </div>
  );
}
