import { type BoundedScheme, boundTerms, gammaDagger, largestBoundedMode } from "../../theory/bound.ts";
import type { CoarseName } from "../../theory/coarse-factor.ts";
import { modeRate } from "../../theory/mode-rate.ts";
import { gammaLin, plainGamma } from "../../theory/plain-parareal.ts";
import { logarithmicGrid } from "../../theory/supremum.ts";
import { type Panel, sampled, type TableRow } from "../figure/figure.ts";
import { COARSE_TITLES, type TheoryExperiment } from "./experiments.ts";
import { CITATION, type FigureJob, updateLegend } from "./figure-job.ts";
import { PRINTED_STEPS_PER_WINDOW, PRINTED_TABLE } from "./printed-table.ts";

const UPDATES = ["I", "II"] as const;
const source = `${CITATION} Evaluated in float64 by parareal-webgpu.`;

export function modesJob({
  title,
  caption,
  coarse,
  stepsPerWindow,
  term = "gamma",
}: TheoryExperiment): FigureJob {
  const name = term === "gamma" ? "γ(z, J)" : "γ_{a}(z, J)";
  const range: [number, number] = [10 ** Math.floor(Math.log10(0.02 / Math.max(...stepsPerWindow))), 10];
  const cases = stepsPerWindow.flatMap((J) => coarse.map((name) => ({ coarse: name, stepsPerWindow: J })));
  const panels = cases.map((keys) => emptyPanel(keys, `J = ${keys.stepsPerWindow}`));

  const tasks = cases.map((keys, i) => (): void => {
    const { series } = panels[i];
    const largest = Math.min(range[1], largestBoundedMode({ ...keys, update: "II" }));
    const z = logarithmicGrid(range[0], largest, 301);
    for (const update of UPDATES) {
      const scheme = { ...keys, update, order: 2 };
      series.push(sampled(term, { update, line: "solid" }, z, (at) => boundTerms(scheme, at)[term]));
      if (term !== "gamma") continue;
      series.push(
        sampled("sharp rate squared", { update, line: "dotted" }, z, (at) => modeRate(scheme, at) ** 2),
      );
    }
    if (term === "gamma" || keys.coarse === "exact") return;
    const plain = (at: number): number => plainGamma(keys.coarse, keys.stepsPerWindow * at) ** 2;
    series.push(sampled("plain gamma squared", { update: null, line: "dashed" }, z, plain));
  });

  const comparison =
    term === "gamma"
      ? ({ update: null, line: "dotted", label: "sharp rate, squared" } as const)
      : ({ update: null, line: "dashed", label: "plain parareal, γ(Jz)^{2}" } as const);
  return {
    tasks,
    figure: {
      kind: "chart",
      title,
      subtitle: `${name} of BDF2 for each coarse propagator, against the mode: the fine step τ times an eigenvalue λ.`,
      caption,
      source,
      x: { label: "z = τλ", symbol: "z", scale: "log", range },
      y: { label: name, symbol: "γ", scale: "log", range: [1e-10, 1] },
      legend: [...updateLegend(UPDATES, false), comparison],
      panels,
      columns: coarse.length,
    },
  };
}

export function tableJob({ title, caption, coarse, stepsPerWindow }: TheoryExperiment): FigureJob {
  const cases = coarse.flatMap((name) => UPDATES.map((update) => ({ coarse: name, update })));
  const rows = cases.map(({ coarse, update }): TableRow => {
    const table = PRINTED_TABLE[coarse];
    const printed = stepsPerWindow.map((J) => table?.[update][PRINTED_STEPS_PER_WINDOW.indexOf(J)]);
    const entries = [...printed, table?.gammaLinSquared].map((value) => ({
      computed: null,
      printed: value ?? null,
    }));
    return { title: COARSE_TITLES[coarse], update, keys: { coarse }, entries };
  });
  const tasks = cases.map((scheme, i) => (): void => {
    const factors = stepsPerWindow.map((J) => gammaDagger({ ...scheme, stepsPerWindow: J }).value);
    for (const [j, computed] of [...factors, gammaLin(scheme.coarse).value ** 2].entries()) {
      rows[i].entries[j].computed = computed;
    }
  });
  const columns = [
    ...stepsPerWindow.map((J) => ({
      label: `J = ${J}`,
      keys: { quantity: "gammaDagger", stepsPerWindow: J },
    })),
    { label: "limit γ_{lin}^{2}", keys: { quantity: "gammaLinSquared" } },
  ];
  const subtitle =
    "γ^{†}(J) of BDF2, which bounds the error's factor over two iterations. Beneath each: the printed value, and the difference.";
  return { tasks, figure: { kind: "table", title, subtitle, caption, source, columns, rows } };
}

export function limitJob({ title, caption, coarse, stepsPerWindow }: TheoryExperiment): FigureJob {
  const [shortest, ...longer] = stepsPerWindow;
  const range: [number, number] = [shortest, longer.at(-1) ?? 100 * shortest];
  const ticks = [...new Set(logarithmicGrid(...range, 3).map(Math.round))];
  const lengths = [...new Set(logarithmicGrid(...range, 161).map(Math.round))];
  const panels = coarse.map((name) => emptyPanel({ coarse: name }, ""));
  const distance = (scheme: Omit<BoundedScheme, "stepsPerWindow">): ((J: number) => number) => {
    const limit = gammaLin(scheme.coarse).value ** 2;
    return (J) => Math.abs(gammaDagger({ ...scheme, stepsPerWindow: J }).value - limit);
  };
  const tasks = coarse.flatMap((name, i) =>
    UPDATES.map((update) => (): void => {
      const { series } = panels[i];
      if (series.length === 0)
        series.push(sampled("1/J", { update: null, line: "dashed" }, lengths, (J) => 1 / J));
      series.push(
        sampled("distance", { update, line: "solid" }, lengths, distance({ coarse: name, update })),
      );
    }),
  );
  return {
    tasks,
    figure: {
      kind: "chart",
      title,
      subtitle: "The distance of BDF2's factor γ^{†}(J) from its limit, for each coarse propagator.",
      caption,
      source,
      x: { label: "steps in a window, J", symbol: "J", scale: "log", range, ticks },
      y: { label: "|γ^{†}(J) − γ_{lin}^{2}|", symbol: "distance", scale: "log", range: [1e-11, 1] },
      legend: [...updateLegend(UPDATES, false), { update: null, line: "dashed", label: "1/J" }],
      panels,
      columns: coarse.length,
    },
  };
}

function emptyPanel(keys: { coarse: CoarseName }, detail: string): Panel {
  return { title: COARSE_TITLES[keys.coarse], detail, keys, series: [] };
}
