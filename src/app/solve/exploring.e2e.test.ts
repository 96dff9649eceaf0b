// @tier ci

import { expect, test } from "vitest";
import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import { downloadFrom, useSite } from "../../testing/page.ts";
import {
  button,
  DECAY,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  pixelsOf,
  spot,
  table,
  unfold,
} from "../../testing/solve-view.ts";
import { encodeLink } from "../link/codec.ts";

const open = useSite();
const exact = (x, t) => Math.exp((-t * Math.PI ** 2) / 10) * Math.sin(Math.PI * x);
/** The lightest colour of ColorBrewer's YlGnBu. */
const NO_ERROR = "#ffffd9";

async function converged(hash = decayLink(), options = {}) {
  const page = await open(hash, { ...PLAIN, ...options });
  await expectStatus(page, "converged");
  return page;
}

test("it plays by itself, pauses, steps and scrubs, by keyboard too", async () => {
  const page = await converged(decayLink({ parareal: { coarse: "euler" } }), {
    reducedMotion: "no-preference",
  });
  const k = async () => Number(await page.locator(".counter b").textContent());
  await expect.poll(k).toBeGreaterThan(0);
  await page.keyboard.press("Space");
  await button(page, "Play (Space)").waitFor();

  await page.getByRole("slider", { name: "Iteration" }).fill("0");
  await expectText(page, ".narration", "A rough guess");
  await button(page, "Next iteration (→)").click();
  await expectText(page, ".narration", "All windows at once");
  // The exact region gains one of the eight windows with each iteration.
  const { width, height } = await page.locator(".map-errors .u-over").boundingBox();
  for (const iteration of [2, 3, 4]) {
    await page.keyboard.press("ArrowRight");
    await expectText(page, ".narration", `${iteration} of 8 windows are now exact`);
    const windows = (8 * (await pixelsOf(page, ".map-errors", NO_ERROR))) / (width * height);
    expect(Math.round(windows)).toBe(iteration);
  }
  await page.keyboard.press("ArrowLeft");
  expect(await k()).toBe(3);
  await page.getByRole("slider", { name: "Iteration" }).press("End");
  await expectText(page, ".narration", "Converged");
});

test("the heat map gives values on hover, and a click or the keyboard moves the probe", async () => {
  const page = await converged();
  await page.mouse.click(...(await spot(page, ".map-values", 0.75, 0.25)));
  await expectText(page, ".probe figcaption", "x = 0.25");
  await expectText(page, ".profile figcaption", "t = 0.75");
  const [, shown] = /u = ([\d.]+)/.exec(await page.locator(".readout").textContent());
  expect(Number(shown)).toBeCloseTo(exact(0.25, 0.75), 3);
  await page.keyboard.press("Shift+ArrowUp");
  await expectText(page, ".probe figcaption", "x = 0.266");
});

test("a pinned run stays beside the next, until it is removed", async () => {
  const page = await converged();
  await button(page, "Pin").click();
  await page.getByRole("radio", { name: "mixed" }).check();
  await expectStatus(page, "converged");
  await expectText(page, ".convergence .legend", "pin 1: update II");
  const blue = () => pixelsOf(page, ".convergence", UPDATE_COLOURS.II);
  await expect.poll(blue).toBeGreaterThan(30);
  await button(page, "Remove pin 1: update II").click();
  await expect.poll(blue).toBe(0);
  await button(page, "I vs II").click();
  await expectStatus(page, "converged");
  await expect.poll(() => pixelsOf(page, ".convergence", UPDATE_COLOURS.I)).toBeGreaterThan(100);
});

test("a shared link restores everything, and the back button undoes a change", async () => {
  const page = await converged(decayLink(), { permissions: ["clipboard-read", "clipboard-write"] });
  await unfold(page, "Share, open and save");
  const copy = async () => {
    await button(page, "Copy link").click();
    await page.getByText("Link copied").waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  await button(page, "Pin").click();
  await copy();
  await unfold(page, "Edit the equation");
  await page.getByLabel("Source").fill("2π·x²");
  await expectStatus(page, "converged");
  await page.mouse.click(...(await spot(page, ".map-errors", 0.25, 0.75)));
  await page.getByRole("slider", { name: "Iteration" }).fill("2");
  const url = await copy();

  const other = await converged(new URL(url).hash);
  const words = (each) => each.locator(".player, .plot:not(.race-plot), .equation").allTextContents();
  for (const each of [page, other]) await expectText(each, ".estimate-note", "mesh ≈");
  expect(await words(other)).toEqual(await words(page));
  expect(await table(other, "History")).toEqual(await table(page, "History"));

  await page.getByRole("link", { name: "Theory" }).click();
  await page.goBack();
  expect(page.url()).toBe(url);
  await unfold(page, "Edit the equation");
  await page.goBack();
  await expect.poll(() => page.getByLabel("Source").inputValue()).toBe("");
});

test("a damaged link is explained, and the default problem runs", async () => {
  const page = await converged(decayLink().slice(0, -20));
  await expectText(page, ".banner", "This link is damaged");
  for (const [hash, message] of [
    ["#solve/7/e30", "has version 7"],
    [decayLink({ grid: { elements: 1e9 } }), "grid.elements"],
  ]) {
    await page.goto(page.url().replace(/#.*/, hash));
    await expectText(page, ".banner", message);
    await expectStatus(page, "converged");
  }
});

test("markup in a formula, a link or a file's name stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await open(
    encodeLink({ view: "solve", states: { solve: { spec: DECAY, options: { backend: markup } } } }),
    PLAIN,
  );
  await expectText(page, ".banner", markup);
  await unfold(page, "Edit the equation");
  await page.getByLabel("Source").fill(markup);
  await expectText(page, ".excerpt", "<img src=x");
  await unfold(page, "Share, open and save");
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: markup, mimeType: "text/plain", buffer: Buffer.from("{") });
  await expectText(page, ".settings .notice", `${markup} was not opened`);
  expect(await page.locator('main img:not([src$=".webp"])').count()).toBe(0);
});

test("the spec is saved and opened, and the tables hold the solution and its history", async () => {
  const page = await converged();
  const solution = await table(page, "Solution");
  expect(solution).toHaveLength(129 * 65);
  expect(Math.max(...solution.map(({ t, x, u }) => Math.abs(u - exact(x, t))))).toBeLessThan(3e-4);
  const history = await table(page, "History");
  expect(history[0]).toMatchObject({ k: 0, increment: null });
  expect(history.at(-1).error).toBeLessThan(1e-10);

  await unfold(page, "Share, open and save");
  const { name, bytes } = await downloadFrom(button(page, "Save spec"));
  expect(JSON.parse(bytes.toString())).toMatchObject({ version: 1, ...DECAY });
  const edited = `\ufeff// From Notepad\n${bytes.toString().replace('"elements": 64', '"elements": "20"')}`;
  await page
    .locator("input[type=file]")
    .setInputFiles({ name, mimeType: "application/json", buffer: Buffer.from(edited, "utf16le") });
  await expect.poll(async () => (await table(page, "End state")).length).toBe(21);
});
