import { expect, test } from "vitest";
import { expectAccessible, expectNoSidewaysScroll, useSite } from "../testing/page.ts";
import { decayLink, expectStatus, PLAIN } from "../testing/solve-view.ts";

const open = useSite();

test.each([
  ["light", 2560],
  ["dark", 390],
])("every view is accessible in the %s theme at %i px, and fits any width", async (colorScheme, first) => {
  const page = await open(decayLink({ problem: { parameters: { c: 1 } } }), { ...PLAIN, colorScheme });
  await expectStatus(page, "converged");
  await page.getByRole("button", { name: "Pin" }).click();
  await page.locator("details").evaluateAll((folds) => folds.map((fold) => fold.toggleAttribute("open")));
  await page.getByLabel("Source").fill("2 +");
  for (const view of ["Solve", "Paper", "Theory", "Benchmark"]) {
    await page.getByRole("navigation", { name: "Views" }).getByRole("link", { name: view }).click();
    await page.getByRole("heading", { level: 1 }).waitFor();
    for (const width of [390, 800, 1024, 2560]) {
      await page.setViewportSize({ width, height: 900 });
      await expectNoSidewaysScroll(page);
    }
    await page.setViewportSize({ width: first, height: 900 });
    await expectAccessible(page);
  }
});

test("the theme follows the system until it is toggled, and the plots follow the theme", async () => {
  const page = await open(decayLink(), { ...PLAIN, colorScheme: "light" });
  await expectStatus(page, "converged");
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const picture = () => page.locator(".map-errors canvas").evaluate((canvas) => canvas.toDataURL());
  const [light, lightPicture] = [await background(), await picture()];
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(background).not.toBe(light);
  await expect.poll(picture).not.toBe(lightPicture);
  await page.getByRole("button", { name: "Use the light theme" }).click();
  await page.reload();
  expect(await background()).toBe(light);
});

test("with reduced motion nothing plays, and other views' code waits until it is wanted", async () => {
  const page = await open(decayLink(), PLAIN);
  await expectStatus(page, "converged");
  expect(await page.getByRole("button", { name: "Play" }).isVisible()).toBe(true);
  expect(await page.locator(".narration").textContent()).toContain("Converged");
  const fetched = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .map(({ name }) => name)
        .join(),
    );
  expect(await fetched()).not.toMatch(/Paper|Theory|Benchmark/);
  await page.getByRole("link", { name: "Theory" }).click();
  await expect.poll(fetched, { timeout: 30_000 }).toMatch("Theory");
});
