// @tier ci

import { expect, test } from "vitest";
import { expectLarge, expectTidy, SCREENS } from "../testing/layout.ts";
import { expectAccessible, expectNoSidewaysScroll, useSite } from "../testing/page.ts";
import { button, decayLink, expectStatus, PLAIN, unfold } from "../testing/solve-view.ts";

const open = useSite();
const [PROJECTOR] = SCREENS;

/** Nothing is cut off at any width, and axe is content in both themes. */
async function expectSound(page, mainPicture) {
  for (const width of [800, 1024]) {
    await page.setViewportSize({ width, height: 900 });
    await expectNoSidewaysScroll(page);
  }
  for (const screen of SCREENS) {
    await page.setViewportSize(screen);
    await expectTidy(page);
    if (mainPicture) await expectLarge(page, mainPicture);
  }
  await page.emulateMedia({ colorScheme: "dark" });
  await expectAccessible(page);
  await page.setViewportSize({ width: 2560, height: 900 });
  await page.emulateMedia({ colorScheme: "light" });
  await expectNoSidewaysScroll(page);
  await expectAccessible(page);
}

test("the Solve view fits and is accessible, with every fold open and a mistake in the form", async () => {
  const page = await open(decayLink({ problem: { parameters: { c: 1 } } }), PLAIN);
  await expectStatus(page, "converged");
  await button(page, "Pin").click();
  await page.locator("details").evaluateAll((folds) => folds.map((fold) => fold.toggleAttribute("open")));
  await page.getByLabel("Source").waitFor();
  await unfold(page, "Add or rename species");
  await unfold(page, "Capacity, flux");
  await button(page, "Add a species").click();
  await expectStatus(page, "converged");
  await page.getByLabel("Source").fill("2 +");
  await expectSound(page, ".map-values .u-over");
});

test("the other views fit and are accessible, and a projector shows the Theory view's axes", async () => {
  const page = await open("#paper", PLAIN);
  const visit = (name) => page.getByRole("navigation", { name: "Views" }).getByRole("link", { name }).click();
  await page.locator(".panels .u-over").first().waitFor();
  await button(page, "Cancel").click();
  await expectSound(page, ".panels");
  await button(page, "Table 1").click();
  await page.waitForSelector('[data-figure="table1"][data-state="complete"]');
  for (const screen of SCREENS) {
    await page.setViewportSize(screen);
    await expectTidy(page);
  }

  await visit("Theory");
  await page.waitForSelector('.theory[data-state="complete"]');
  await expectSound(page, ".main-plots .u-over");
  await page.setViewportSize(PROJECTOR);
  const bottom = () =>
    page.locator(".main-plots").evaluate((plots) => plots.getBoundingClientRect().bottom + scrollY);
  await expect.poll(bottom).toBeLessThanOrEqual(PROJECTOR.height);

  await visit("Benchmark");
  await button(page, "Quick benchmark").waitFor();
  await expectSound(page);
});
