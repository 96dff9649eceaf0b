// Makes the README's picture: the default problem after its first parallel sweep.
import { fileURLToPath } from "node:url";
import { launchBrowser, startSite } from "./site.js";

const path = fileURLToPath(new URL("../docs/images/solve.png", import.meta.url));
const site = await startSite();
const browser = await launchBrowser();
try {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    deviceScaleFactor: 1.5,
    colorScheme: "light",
    reducedMotion: "reduce",
  });
  await page.goto(site.url);
  await page.waitForSelector('[data-status="converged"]', { timeout: 120_000 });
  await page.getByRole("button", { name: "Skip the tour" }).click();
  await page.waitForSelector('[data-estimate="done"]');
  await page.mouse.move(0, 0);
  const slider = page.getByRole("slider", { name: "Iteration" });
  await slider.fill("1");
  await slider.blur();
  await page.screenshot({ path });
  console.log(`Wrote ${path}`);
} finally {
  await browser.close();
  await site.close();
}
