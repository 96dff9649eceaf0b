import { drawChart } from "./draw-chart.ts";
import { drawTable } from "./draw-table.ts";
import type { Figure } from "./figure.ts";
import { EM, INK, label, MUTED, type Shape, shape } from "./shapes.ts";
import { plainText } from "./text.ts";

const MARGIN = 28;
const HEADING_HEIGHT = 68;
const LEAST_WIDTH = 1144;

/** A self-contained SVG document on white, with live text and only features that editors and slide programs keep. */
export function figureToSvg(figure: Figure): string {
  const body = figure.kind === "chart" ? drawChart(figure, LEAST_WIDTH) : drawTable(figure, LEAST_WIDTH);
  const width = body.width + 2 * MARGIN;
  const height = Math.ceil(2 * MARGIN + HEADING_HEIGHT + body.height + EM);
  const root = shape(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "font-family": "Helvetica, Arial, 'Liberation Sans', sans-serif",
    },
    shape("title", {}, plainText(figure.title)),
    shape("desc", {}, plainText(figure.caption)),
    shape("rect", { width, height, fill: "#ffffff" }),
    label(figure.title, [MARGIN, MARGIN + 18], 22, { fill: INK, "font-weight": 600 }),
    label(figure.subtitle, [MARGIN, MARGIN + 43], EM + 1, { fill: MUTED }),
    shape("g", { transform: `translate(${MARGIN} ${MARGIN + HEADING_HEIGHT})` }, ...body.shapes),
    label(figure.source, [MARGIN, height - MARGIN + 8], EM - 2, { fill: MUTED }),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${serialise(root)}`;
}

function serialise(node: Shape | string): string {
  if (typeof node === "string") return escapeXml(node);
  const attributes = Object.entries(node.attributes).map(
    ([name, value]) =>
      ` ${name}="${typeof value === "number" ? Number(value.toFixed(2)) : escapeXml(value)}"`,
  );
  const lineBreak = node.tag === "tspan" ? "" : "\n";
  const content = node.children.map(serialise).join("");
  return `<${node.tag}${attributes.join("")}${content === "" ? "/>" : `>${content}</${node.tag}>`}${lineBreak}`;
}

/** XML has no way to write most control characters. */
function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
