import fc from "fast-check";
import { expect, test } from "vitest";
import { clipped, ticksOf } from "./axes.ts";
import { figureToCsv, figureToSvg } from "./index.ts";

function chart(y, title = "Panel") {
  const series = { quantity: "error", update: "II", line: "solid", markers: true, x: y.map((_, k) => k), y };
  return {
    kind: "chart",
    title,
    subtitle: title,
    caption: title,
    source: "",
    x: { label: "k", symbol: "k", scale: "linear", range: [0, 4] },
    y: { label: "L^{2} error", symbol: "error", scale: "log", range: [1e-8, 1] },
    legend: [],
    panels: [{ title, detail: "", keys: { name: title }, series: [series] }],
    columns: 1,
  };
}

test("a line is cut where it leaves the panel, and resumes where it returns", () => {
  const points = [
    [0, 0.5],
    [0.25, 1.5],
    [0.5, 1.5],
    [0.75, 0.5],
    [1, 0.5],
  ];
  expect(clipped(points)).toEqual([
    [
      [0, 0.5],
      [0.125, 1],
    ],
    [
      [0.625, 1],
      [0.75, 0.5],
      [1, 0.5],
    ],
  ]);
});

test("ticks are round, and as many as fit", () => {
  const labels = (scale, range, most) => ticksOf({ scale, range }, most).map(({ label }) => label);
  expect(labels("linear", [-0.2, 0.6], 4)).toEqual(["−0.2", "0", "0.2", "0.4", "0.6"]);
  expect(labels("log", [1e-7, 10], 4)).toEqual(["10^{−6}", "10^{−4}", "10^{−2}", "1"]);
});

test("any values, zero and infinity among them, give finite coordinates", () => {
  const check = (y) => {
    expect(figureToSvg(chart(y))).not.toMatch(/NaN|Infinity/);
  };
  fc.assert(fc.property(fc.array(fc.double(), { maxLength: 6 }), check), {
    seed: 4,
    examples: [[[1, 0, 0, Infinity]]],
  });
});

test("text stays text, in the SVG and in the CSV", () => {
  const figure = chart([1, 1e-20], '=<script>&"\u0000');
  expect(figureToSvg(figure)).toContain("=&#60;script&#62;&#38;&#34; <");
  expect(figureToSvg(figure)).not.toContain("<script");
  const name = `"'=<script>&""\u0000"`;
  expect(figureToCsv(figure)).toBe(
    `name,update,quantity,k,value\r\n${name},II,error,0,1\r\n${name},II,error,1,1e-20\r\n`,
  );
});
