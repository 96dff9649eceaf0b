import { describeEntry, type Table } from "./figure.ts";
import {
  type Drawing,
  EM,
  GRID,
  INK,
  label,
  MUTED,
  pathThrough,
  type Shape,
  shape,
  strokeShapes,
} from "./shapes.ts";

export function drawTable({ columns, rows }: Table, width: number): Drawing {
  const [left, head, pitch] = [17 * EM, 2.4 * EM, 3.5 * EM];
  const columnWidth = (width - left) / columns.length;
  const rightOf = (column: number): number => left + (column + 1) * columnWidth - 0.6 * EM;
  const heading = { fill: INK, "font-weight": 600 };
  const line = (y: number, colour: string, from = 0): Shape =>
    shape("path", {
      d: pathThrough([
        [
          [from, y],
          [width, y],
        ],
      ]),
      stroke: colour,
    });

  const body = rows.flatMap(({ title, update, entries }, i) => {
    const top = head + i * pitch;
    const opens = title !== rows[i - 1]?.title;
    const cells = entries.map(describeEntry).flatMap(({ value, comparison, notable }, j) => {
      const area = { x: left + j * columnWidth + 2, y: top + 3, width: columnWidth - 2, height: pitch - 6 };
      return [
        ...(notable ? [shape("rect", { ...area, rx: 4, fill: "#fff1c2" })] : []),
        label(value, [rightOf(j), top + 1.55 * EM], 1.1 * EM, { fill: INK, "text-anchor": "end" }),
        label(comparison, [rightOf(j), top + 2.8 * EM], 0.88 * EM, { fill: MUTED, "text-anchor": "end" }),
      ];
    });
    return [
      line(top, i === 0 ? INK : opens ? MUTED : GRID, opens ? 0 : 10.5 * EM),
      ...(opens ? [label(title, [0, top + 1.55 * EM], EM, heading)] : []),
      ...strokeShapes({ update, line: "none", markers: true }, [], [[11 * EM, top + 1.2 * EM]]),
      label(`update ${update}`, [11.9 * EM, top + 1.55 * EM], EM, { fill: INK }),
      ...cells,
    ];
  });
  const height = head + rows.length * pitch;
  const headings = columns.map((column, j) =>
    label(column.label, [rightOf(j), head - 0.8 * EM], EM, { ...heading, "text-anchor": "end" }),
  );
  return { width, height: height + 0.5 * EM, shapes: [...headings, ...body, line(height, INK)] };
}
