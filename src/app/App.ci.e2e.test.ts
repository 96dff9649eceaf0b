import { test } from "vitest";
import { expectAccessible, expectNoSidewaysScroll, useSite } from "../testing/page.ts";
import { decayLink, expectStatus, PLAIN, unfold } from "../testing/solve-view.ts";

const open = useSite();

test.each([
  ["light", 2560],
  ["dark", 390],
])("every view is accessible in the %s theme at %i px, and fits any width", async (colorScheme, first) => {
  const page = await open(decayLink({ problem: { parameters: { c: 1 } } }), { ...PLAIN, colorScheme });
  await expectStatus(page, "converged");
  await page.getByRole("button", { name: "Pin" }).click();
  await page.locator("details").evaluateAll((folds) => folds.map((fold) => fold.toggleAttribute("open")));
  await unfold(page, "Add or rename species");
  await unfold(page, "Capacity, flux");
  await page.getByRole("button", { name: "Add a species" }).click();
  await expectStatus(page, "converged");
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
