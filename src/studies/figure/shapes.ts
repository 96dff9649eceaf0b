import type { Update } from "../../problem/spec.ts";
import { UPDATE_COLOURS } from "./colours.ts";
import type { Stroke } from "./figure.ts";
import { runsOf } from "./text.ts";

/** An SVG element. */
export interface Shape {
  tag: string;
  attributes: Record<string, string | number>;
  children: (Shape | string)[];
}

export interface Drawing {
  width: number;
  height: number;
  shapes: Shape[];
}

export const INK = "#1b1f24";
export const MUTED = "#5b636e";
export const GRID = "#e3e6ea";

/** The font size of a figure's body, which is also its unit of length. */
export const EM = 14;

export type Point = [x: number, y: number];

export function shape(tag: string, attributes: Shape["attributes"], ...children: Shape["children"]): Shape {
  return { tag, attributes, children };
}

const SCRIPT_SHIFT = { sub: 0.25, sup: -0.4 };

export function label(text: string, [x, y]: Point, size: number, attributes: Shape["attributes"]): Shape {
  // `dy` rather than `baseline-shift`, which Firefox and several editors ignore.
  let offset = 0;
  const spans = runsOf(text).map(({ text, script }) => {
    const dy = (script ? SCRIPT_SHIFT[script] * size : 0) - offset;
    offset += dy;
    return dy === 0 && !script
      ? text
      : shape("tspan", { dy, "font-size": script ? 0.75 * size : size }, text);
  });
  return shape("text", { x, y, "font-size": size, "xml:space": "preserve", ...attributes }, ...spans);
}

/** Path data that joins the points of each piece. */
export function pathThrough(pieces: Point[][]): string {
  return pieces
    .map((piece) => `M${piece.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`)
    .join("");
}

const LINES = {
  solid: { "stroke-width": 1.7 },
  dashed: { "stroke-width": 1.1, "stroke-dasharray": "6 4" },
  dotted: { "stroke-width": 1.7, "stroke-dasharray": "0.1 3.6", "stroke-linecap": "round" },
};

/** Each update has its own marker, so that a figure survives printing in grey. */
const MARKERS: Record<Update, string> = {
  I: "m-2.6 -2.6h5.2v5.2h-5.2z",
  II: "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0z",
  mixed: "m0 -3.6l3.4 6h-6.8z",
  lagged: "m0 -3.8l3.8 3.8l-3.8 3.8l-3.8 -3.8z",
};

export function strokeShapes(stroke: Stroke, pieces: Point[][], marked: Point[]): Shape[] {
  const colour = stroke.update ? UPDATE_COLOURS[stroke.update] : MUTED;
  const shapes: Shape[] = [];
  if (stroke.line !== "none" && pieces.length > 0) {
    const style = { fill: "none", stroke: colour, "stroke-linejoin": "round", ...LINES[stroke.line] };
    shapes.push(shape("path", { d: pathThrough(pieces), ...style }));
  }
  if (stroke.markers && marked.length > 0) {
    const d = marked.map((point) => pathThrough([[point]]) + MARKERS[stroke.update ?? "II"]).join("");
    const edge =
      stroke.line === "none" ? { stroke: colour, "stroke-width": 3.5, "stroke-linejoin": "round" } : null;
    shapes.push(shape("path", { d, fill: colour, ...edge }));
  }
  return shapes;
}
