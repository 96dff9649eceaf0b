// @tier ci

import { expect, test } from "vitest";
import { expectAccessible, expectNoSidewaysScroll, useSite } from "../../testing/page.ts";

const open = useSite();

async function expectFactors(page, expected) {
  await expect.poll(() => page.locator(".factor").allTextContents()).toEqual(expected);
}

test("the factors follow the controls, and survive a reload", async () => {
  const page = await open("#theory");
  await expectFactors(page, ["0.0688", "0.0805", "0.0817"]);
  await page.getByRole("radio", { name: "I", exact: true }).check();
  await expectFactors(page, ["0.224", "0.25", "0.0817"]);
  await page.getByRole("radio", { name: "6" }).check();
  await expectFactors(page, ["0.55", "none", "0.0817"]);
  await page.getByRole("radio", { name: "lagged" }).check();
  await page.getByLabel("Coarse propagator").selectOption("euler");
  await expectFactors(page, ["unbounded", "none", "0.298"]);
  await expect.poll(() => atob(page.url().split("/").at(-1).slice(0, 60))).toContain("euler");
  await page.reload();
  await expectFactors(page, ["unbounded", "none", "0.298"]);
});

test("coarse steps, FCF relaxation and the fitted propagator have their rates", async () => {
  const page = await open("#theory");
  const choose = (group, name) =>
    page.getByRole("group", { name: group }).getByRole("radio", { name, exact: true }).check();
  await page.getByLabel("Coarse propagator").selectOption("euler");
  await choose("Relaxation", "FCF");
  await expectFactors(page, ["0.117", "none", "0.112"]);
  await choose("Relaxation", "F");
  await page.getByLabel("Coarse propagator").selectOption("lobatto2");
  await choose("Coarse steps", "2");
  await expectFactors(page, [expect.any(String), "0.0397", "0.0301"]);
  await choose("Coarse steps", "1");
  await page.getByLabel("Coarse propagator").selectOption("fitted");
  await page.getByRole("slider").press("End");
  await page.getByText("ten digits in 2 iterations").waitFor();
  await choose("Poles", "4");
  await page.getByText(/ten digits in [34] iterations/).waitFor();
  await expectAccessible(page);
});

test("dragging J redraws before the pointer is released, from workers", async () => {
  const page = await open("#theory");
  await page.waitForSelector('.theory[data-state="complete"]');
  expect(page.workers()).toHaveLength(2);
  const picture = () =>
    page
      .locator(".main-plots canvas")
      .first()
      .evaluate((canvas) => canvas.toDataURL());
  const slider = page.getByRole("slider");
  const { x, y, width, height } = await slider.boundingBox();
  const pictures = new Set([await picture()]);
  await page.mouse.move(x + 0.2 * width, y + height / 2);
  await page.mouse.down();
  for (const share of [0.4, 0.7, 1]) {
    await page.mouse.move(x + share * width, y + height / 2, { steps: 8 });
    await page.getByText(`at J = ${await slider.getAttribute("aria-valuetext")}`, { exact: false }).waitFor();
    pictures.add(await picture());
  }
  await page.mouse.up();
  expect(pictures.size).toBe(4);
  await expectFactors(page, ["0.0816", "0.0816", "0.0817"]);
});

test("a reader's own R(s) is judged, and a slip keeps the last result", async () => {
  const page = await open("#theory", { viewport: { width: 390, height: 800 }, colorScheme: "dark" });
  await page.getByLabel("Coarse propagator").selectOption("custom");
  await page.getByText("R is not positive at s = 3").waitFor();
  const [numerator, denominator] = [page.getByLabel(/^Numerator/), page.getByLabel(/^Denominator/)];
  await numerator.fill("2");
  await denominator.fill("2 2 1");
  await page.getByText("R is stable and meets").waitFor();
  await expectFactors(page, ["0.0688", "0.0805", "0.0817"]);

  await denominator.fill("2, <b>2</b>, 1");
  await page.getByRole("alert").waitFor();
  await expectFactors(page, ["0.0688", "0.0805", "0.0817"]);
  await expectAccessible(page);

  await denominator.fill("2, 2, -1/2");
  await page.getByText("R is unstable: its denominator vanishes").waitFor();
  await expectFactors(page, ["unbounded", "none", "unbounded"]);
  await expectNoSidewaysScroll(page);
});
