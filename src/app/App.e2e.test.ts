import { expect, test } from "vitest";
import { useSite } from "../testing/page.ts";
import { decayLink, expectStatus, PLAIN } from "../testing/solve-view.ts";

const open = useSite();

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
  await expect.poll(fetched).toMatch("Theory");
});
