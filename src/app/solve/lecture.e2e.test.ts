// @tier ci

// What a lecturer uses: the race, the tour, full screen and the gallery.
import { expect, test } from "vitest";
import { presetNotes } from "../../problem/presets.ts";
import { expectAccessible, useSite } from "../../testing/page.ts";
import { button, decayLink, expectStatus, expectText, PLAIN, pixelsOf } from "../../testing/solve-view.ts";
import { formatDuration } from "../ui/format.ts";

const open = useSite();
const iteration = async (page) => Number(await page.locator(".counter b").textContent());

/** Runs in the page: keeps each result that a worker sends. */
function keepResults() {
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) =>
        Object.assign(globalThis, data.value?.result && data.value),
      );
    }
  };
}

test("the race shows the result's timings, and after a loss offers a problem that can be won", async () => {
  const page = await open("#theory", PLAIN);
  await page.evaluate(keepResults);
  await page.goto(page.url().replace(/#.*/, decayLink({ parareal: { coarse: "euler", coarseSteps: 400 } })));
  await expectStatus(page, "converged");
  const { reference, fine, coarse, transfer } = await page.evaluate(() => globalThis.result.timings);
  const words = await page.locator(".race-plot [role=img]").getAttribute("aria-label");
  expect(words).toContain(`In sequence: ${formatDuration(reference)}.`);
  expect(words).toContain(`Parareal here: ${formatDuration(fine + coarse + transfer)},`);
  for (const colour of ["#0072B2", "#E69F00"])
    await expect.poll(() => pixelsOf(page, ".race-plot", colour)).toBeGreaterThan(10);
  await button(page, "Run one that it can win").click();
  await expectText(page, ".chosen", "Driven rod");
  await expectStatus(page, "running");
});

test("the tour opens on a first visit only, and leads through the iterations", async () => {
  const page = await open("", PLAIN);
  await expectStatus(page, "converged");
  const last = await iteration(page);
  const stops = [
    ["after another", last],
    ["rough guess", 0],
    ["at once", 1],
    ["correction", 2],
    ["levels", 2],
    ["race", last],
  ];
  for (const [title, k] of stops) {
    await button(page, "Next").click();
    await expectText(page, ".tour b", title);
    expect(await iteration(page)).toBe(k);
  }
  await button(page, "Done").click();
  await page.goto(page.url().replace(/#.*/, ""));
  await button(page, "Take the tour").waitFor();
  expect(await page.locator(".tour").count()).toBe(0);
  await button(page, "Take the tour").click();
  await expectText(page, ".tour", "1 of 7");
});

test("a picture fills the screen, where a clicker steps the iteration", async () => {
  const viewport = { width: 1280, height: 720 };
  const page = await open(decayLink(), { ...PLAIN, viewport });
  await expectStatus(page, "converged");
  const height = async () =>
    (await page.locator(".map-values .u-over").boundingBox()).height / viewport.height;
  await expect.poll(height).toBeGreaterThanOrEqual(0.4);
  const last = await iteration(page);
  await button(page, "Full screen: Solution").click();
  await expect.poll(height).toBeGreaterThan(0.7);
  expect(await page.locator(".map-values").boundingBox()).toEqual({ x: 0, y: 0, ...viewport });
  for (const key of ["PageUp", "PageUp", "PageDown"]) await page.keyboard.press(key);
  await expectText(page, ".map-values figcaption", `k = ${last - 1}`);
  expect(await page.locator(".narration").isVisible()).toBe(true);
  await page.keyboard.press("Escape");
  await expect.poll(height).toBeLessThan(0.5);
});

test("the gallery pictures every preset, and loads the one chosen", async () => {
  const page = await open(decayLink(), PLAIN);
  await page.getByRole("button", { name: /^Problem/ }).click();
  const pictured = () =>
    page
      .locator(".cards img")
      .evaluateAll((images) =>
        images.filter((image) => image.naturalWidth > 0).map((image) => image.parentNode.value),
      );
  // `npm run gallery -- NAME` makes a new preset's picture.
  await expect.poll(async () => (await pictured()).sort()).toEqual(Object.keys(presetNotes).sort());
  await expectAccessible(page);
  await page
    .locator("dialog section", { hasText: "nonlinear effects" })
    .getByRole("button", { name: "Allen-Cahn" })
    .click();
  await expectStatus(page, "converged");
  expect(await page.locator("dialog").count()).toBe(0);
  await expectText(page, ".chosen b", /^Allen-Cahn$/);
});

test.each([
  [1280, 720],
  [390, 844],
])("at %i x %i, playing and stepping through the iterations shift nothing", async (width, height) => {
  const page = await open(decayLink(), { ...PLAIN, viewport: { width, height } });
  await expectStatus(page, "converged");
  await page.locator(".race-plot canvas").first().waitFor();
  await page.locator(".estimate-note", { hasText: "mesh" }).waitFor();
  await page.emulateMedia({ reducedMotion: "no-preference" });
  const shifted = await page.evaluate(async () => {
    const frames = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    await frames();
    const moved = [];
    const observer = new PerformanceObserver((list) => moved.push(...list.getEntries()));
    observer.observe({ type: "layout-shift" });
    document.querySelector(".transport .play").click();
    // Through the guess and the first sweep, whose steps are animated.
    const shown = () => Number(document.querySelector(".counter b").textContent);
    while (shown() > 1) await frames();
    while (shown() < 2) await frames();
    const slider = document.querySelector(".transport input");
    for (let k = 0; k <= Number(slider.max); k++) {
      slider.value = k;
      slider.dispatchEvent(new Event("input"));
      await frames();
    }
    return [...moved, ...observer.takeRecords()].flatMap(({ sources }) =>
      sources.map(({ node }) => node?.nodeName),
    );
  });
  expect(shifted).toEqual([]);
});
