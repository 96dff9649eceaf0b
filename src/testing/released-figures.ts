import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { figureToCsv, figureToSvg } from "../studies/figure/index.ts";
import { type ExperimentProgress, type ExperimentResult, runExperiment } from "../studies/paper/index.ts";

/** Errors this small are float64's rounding, which any change in the order of sums moves. */
const ROUNDING = 1e-13;

/** Each line's value, by the cells that come before it. */
function valuesOf(csv: string): Map<string, number> {
  const [header, ...lines] = csv
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const column = header.findIndex((name) => name === "value" || name === "computed");
  return new Map(lines.map((cells) => [cells.slice(0, column).join(), Number(cells[column])]));
}

/** The sampled lines of version 0.1.0 come out again, and each curve of errors ends where it ended. */
export async function expectReleasedFigure(id: string, variation = {}): Promise<void> {
  const released = valuesOf(readFileSync(new URL(`released/paper/${id}.csv`, import.meta.url), "utf8"));
  const { figure, complete, warnings } = await runExperiment(id, {
    backend: "cpu",
    threads: 1,
    ...variation,
  });
  const computed = valuesOf(figureToCsv(figure));
  const errors = (values: Map<string, number>): string[] =>
    [...values.keys()].filter((key) => key.includes(",error,"));
  expect([complete, warnings]).toEqual([true, []]);
  expect(figureToSvg(figure)).not.toMatch(/NaN|Infinity|undefined|…/);
  expect(figureToCsv(figure)).not.toMatch(/Infinity|,\r\n/);
  expect(errors(computed)).toEqual(errors(released));
  for (const [key, value] of released) {
    const allowed =
      (key.includes("sharp rate") ? 1e-3 : 1e-6) * Math.abs(value) + (key.includes(",error,") ? ROUNDING : 0);
    expect(Math.abs(computed.get(key) - value), key).toBeLessThanOrEqual(allowed);
  }
}

/** Runs an experiment on one thread until `enough` holds of its progress. */
export function runUntil(
  id: string,
  enough: (progress: ExperimentProgress) => boolean,
  variation = {},
): Promise<ExperimentResult> {
  const controller = new AbortController();
  const onProgress = (progress: ExperimentProgress): void => void (enough(progress) && controller.abort());
  return runExperiment(id, {
    backend: "cpu",
    threads: 1,
    ...variation,
    signal: controller.signal,
    onProgress,
  });
}
