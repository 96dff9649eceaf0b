import type { Locator, Page } from "playwright";
import { expect } from "vitest";
import { encodeLink } from "../app/link/codec.ts";
import type { PresetName } from "../problem/presets.ts";
import { downloadFrom } from "./page.ts";

/** A small run with a known solution: u = exp(-π² t / 10) sin(π x). */
export const DECAY = {
  problem: { endTime: 1, initial: "sin(pi*x)", diffusion: "0.1", exact: "exp(-pi^2*t/10)*sin(pi*x)" },
  grid: { elements: 64, steps: 128 },
  parareal: { stepsPerWindow: 16 },
};

/** Without animation, the page is at its quickest. */
export const PLAIN = { reducedMotion: "reduce" } as const;

/** A link to `DECAY`, with some of its sections' fields replaced. */
export function decayLink({ problem = {}, grid = {}, parareal = {} } = {}, setup = {}): string {
  const spec = {
    problem: { ...DECAY.problem, ...problem },
    grid: { ...DECAY.grid, ...grid },
    parareal: { ...DECAY.parareal, ...parareal },
  };
  return encodeLink({ view: "solve", states: { solve: { spec, ...setup } } });
}

export function button(page: Page, name: string): Locator {
  return page.getByRole("button", { name, exact: true });
}

export async function expectStatus(page: Page, status: string): Promise<void> {
  const passing = status === "running" ? "" : ':not([data-status="running"])';
  const bar = await page.waitForSelector(`[data-status]${passing}`);
  expect(await bar.getAttribute("data-status"), await bar.innerText()).toBe(status);
}

export async function unfold(page: Page, title: string): Promise<void> {
  const closed = page.locator("details:not([open]) > summary", { hasText: title });
  if (await closed.count()) await closed.click();
}

export async function choosePreset(page: Page, name: PresetName): Promise<void> {
  await page.getByRole("button", { name: /^Problem/ }).click();
  await page.locator(`dialog button[value="${name}"]`).click();
}

/** Downloads one of the view's tables. Empty cells are null. */
export async function table(page: Page, name: string): Promise<Record<string, number | null>[]> {
  await unfold(page, "Probes and downloads");
  const { bytes } = await downloadFrom(page.getByRole("button", { name, exact: true }));
  const [header, ...rows] = bytes
    .toString()
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(row.map((cell, i) => [header[i], cell ? Number(cell) : null])));
}

/** How many of a plot's pixels have the colour `#rrggbb`. */
export function pixelsOf(page: Page, plot: string, colour: string): Promise<number> {
  return page.locator(`${plot} .plot-host canvas`).evaluate((canvas: HTMLCanvasElement, hex) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const wanted = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
    let found = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 99 && wanted.every((channel, i) => Math.abs(data[at + i] - channel) < 4)) found++;
    }
    return found;
  }, colour);
}

/** The place that lies at these fractions across and up a plot's area. */
export async function spot(page: Page, plot: string, across: number, up: number): Promise<[number, number]> {
  const { x, y, width, height } = await page.locator(`${plot} .u-over`).boundingBox();
  return [x + across * width, y + (1 - up) * height];
}

export async function expectText(page: Page, selector: string, expected: string | RegExp): Promise<void> {
  await expect.poll(() => page.locator(selector).textContent()).toMatch(expected);
}
