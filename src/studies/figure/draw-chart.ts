import { clipped, isInside, sharesOf, ticksOf } from "./axes.ts";
import type { Chart, Panel } from "./figure.ts";
import {
  type Drawing,
  EM,
  GRID,
  INK,
  label,
  MUTED,
  type Point,
  pathThrough,
  type Shape,
  shape,
  strokeShapes,
} from "./shapes.ts";
import { textWidth } from "./text.ts";

/** A panel's data area. */
interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const LEFT = 4.8 * EM;
const GAP = 1.8 * EM;
const LEGEND_HEIGHT = 1.8 * EM;
/** Room for a panel's title, and for its tick labels. */
const [ABOVE, BELOW] = [2.1 * EM, 1.8 * EM];
const NARROWEST_PANEL = 17.5 * EM;

export function drawChart(chart: Chart, leastWidth: number): Drawing {
  const { columns, panels } = chart;
  const rows = Math.ceil(panels.length / columns);
  const panelWidth = Math.max(NARROWEST_PANEL, (leastWidth - LEFT - GAP * (columns - 1)) / columns);
  const panelHeight = Math.max(11 * EM, (34 * EM) / Math.max(rows, 1.6));
  const pitch = ABOVE + panelHeight + BELOW;
  const width = LEFT + columns * (panelWidth + GAP) - GAP;
  const bottom = LEGEND_HEIGHT + rows * pitch;

  const drawn = panels.map((panel, i) => {
    const box = {
      left: LEFT + (i % columns) * (panelWidth + GAP),
      top: LEGEND_HEIGHT + Math.floor(i / columns) * pitch + ABOVE,
      width: panelWidth,
      height: panelHeight,
    };
    const axes = drawAxes(chart, box, i % columns === 0);
    return shape("g", {}, ...drawTitle(panel, box), ...axes, ...drawSeries(chart, panel, box));
  });
  const centred = { fill: INK, "text-anchor": "middle" };
  const middle = (LEGEND_HEIGHT + ABOVE + bottom - BELOW) / 2;
  const shapes = [
    ...drawLegend(chart),
    ...drawn,
    label(chart.x.label, [(LEFT + width) / 2, bottom + 1.2 * EM], 1.1 * EM, centred),
    label(chart.y.label, [-middle, EM], 1.1 * EM, { ...centred, transform: "rotate(-90)" }),
  ];
  return { width, height: bottom + 1.8 * EM, shapes };
}

function drawLegend({ legend }: Chart): Shape[] {
  let left = LEFT;
  return legend.flatMap((entry) => {
    const [from, middle, to] = [0, 1.1, 2.2].map((offset): Point => [left + offset * EM, 0.6 * EM]);
    const text = label(entry.label, [left + 2.7 * EM, 0.95 * EM], EM, { fill: INK });
    left += 4.2 * EM + textWidth(entry.label, EM);
    return [...strokeShapes(entry, [[from, to]], [middle]), text];
  });
}

function drawTitle({ title, detail }: Panel, box: Box): Shape[] {
  const y = box.top - 0.55 * EM;
  return [
    label(title, [box.left, y], EM, { fill: INK, "font-weight": 600 }),
    label(detail, [box.left + box.width, y], 0.95 * EM, { fill: MUTED, "text-anchor": "end" }),
  ].filter((text) => text.children.length > 0);
}

function place(box: Box, [x, y]: Point): Point {
  return [box.left + x * box.width, box.top + (1 - y) * box.height];
}

function drawAxes(chart: Chart, box: Box, leftmost: boolean): Shape[] {
  const across = ticksOf(chart.x, box.width / (3.3 * EM));
  const up = ticksOf(chart.y, box.height / (2 * EM));
  const grid = [
    ...across.map(({ share }) => [place(box, [share, 0]), place(box, [share, 1])]),
    ...up.map(({ share }) => [place(box, [0, share]), place(box, [1, share])]),
  ];
  const frame = [place(box, [0, 1]), place(box, [0, 0]), place(box, [1, 0])];
  const tickLabel = (text: string, at: Point, anchor: string): Shape =>
    label(text, at, 0.92 * EM, { fill: MUTED, "text-anchor": anchor });
  const base = box.top + box.height;
  return [
    shape("path", { d: pathThrough(grid), stroke: GRID, "stroke-width": 0.8, fill: "none" }),
    shape("path", { d: pathThrough([frame]), stroke: MUTED, fill: "none" }),
    ...across.map(({ share, label }) => {
      // A label in a corner keeps clear of the next panel's.
      const inset = Math.max(0, (textWidth(label, EM) - 1.2 * EM) / 2);
      const x = box.left + Math.min(box.width - inset, Math.max(inset, share * box.width));
      return tickLabel(label, [x, base + 1.35 * EM], "middle");
    }),
    ...(leftmost ? up : []).map(({ share, label }) =>
      tickLabel(label, [box.left - 0.5 * EM, base - share * box.height + 0.32 * EM], "end"),
    ),
  ];
}

function drawSeries(chart: Chart, panel: Panel, box: Box): Shape[] {
  const inBox = (points: Point[]): Point[] => points.map((point) => place(box, point));
  return panel.series
    .toSorted((a, b) => Number(a.line === "solid") - Number(b.line === "solid"))
    .flatMap((series) => {
      const points = sharesOf(series, chart.x, chart.y);
      return strokeShapes(series, clipped(points).map(inBox), inBox(points.filter(isInside)));
    });
}
