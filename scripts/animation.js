// Makes the README's animation: the page playing a preset on a plane, from the guess until the seams have closed.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";
import { animatedWebp } from "./animated-webp.js";
import { launchBrowser, startSite } from "./site.js";

const [preset = "spiral"] = process.argv.slice(2);
const FRAME_MILLISECONDS = 100;
const FRAMES = { anIteration: 10, atTheEnd: 16 };
/** The share of the film at which the animation sets in: a window's start, early enough not to wrap round. */
const OPENING = 7 / 16;
/** Of 100. With these frames, it keeps the file under 1.5 MB. */
const QUALITY = 60;
const MARGIN = 10;

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { presets } = (await runnerImport(inProject("src/problem/presets.ts"))).module;
const states = { solve: { spec: presets[preset], preset }, cursor: { k: 0, t: OPENING }, paused: true };

const site = await startSite();
const browser = await launchBrowser(false);
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, colorScheme: "dark" });
  await page.clock.install();
  await page.goto(`${site.url}#solve/1/${Buffer.from(JSON.stringify(states)).toString("base64url")}`);
  await page.waitForSelector('[data-status="converged"]', { timeout: 200_000 });
  await page.addStyleTag({ content: "figcaption button, figcaption fieldset { visibility: hidden }" });
  const [film, strip] = await Promise.all(
    [".film", ".filmstrip"].map((name) => page.locator(name).boundingBox()),
  );
  const clip = {
    x: Math.round(film.x - MARGIN),
    y: Math.round(film.y),
    width: Math.round(strip.x + strip.width - film.x + MARGIN),
    height: Math.round(film.height),
    scale: 1,
  };

  // From here the page's time passes only when it is told to, so a slow machine makes the same frames.
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.getByRole("button", { name: "Play the film" }).dispatchEvent("click");
  const session = await page.context().newCDPSession(page);
  const slider = page.getByRole("slider", { name: "Iteration" });
  const last = Number(await slider.getAttribute("max"));
  const frames = [];
  for (let k = 0; k <= last; k++) {
    await slider.fill(String(k));
    for (let left = k < last ? FRAMES.anIteration : FRAMES.atTheEnd; left > 0; left--) {
      await page.clock.runFor(FRAME_MILLISECONDS);
      const { data } = await session.send("Page.captureScreenshot", {
        format: "webp",
        quality: QUALITY,
        clip,
      });
      frames.push({ still: Buffer.from(data, "base64"), milliseconds: FRAME_MILLISECONDS });
    }
  }
  const path = inProject("docs/images/plane.webp");
  const bytes = animatedWebp(frames, clip);
  writeFileSync(path, bytes);
  console.log(`Wrote ${path}: ${frames.length} frames, ${Math.round(bytes.length / 1000)} KB`);
} finally {
  await browser.close();
  await site.close();
}
