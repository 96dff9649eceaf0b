// Measures the page against its budget: the first view's script, and the longest main-thread task in a run.
import { gzipSync } from "node:zlib";
import { launchBrowser, startSite } from "./site.js";

const MOST_KILOBYTES = 200;
const LONGEST_TASK_MILLISECONDS = 100;
/** The browser reports no shorter task. */
const REPORTED_MILLISECONDS = 50;
const PAUSE_MILLISECONDS = 4000;

const site = await startSite();
let withinBudget = true;
try {
  for (const webgpu of [true, false]) await measure(webgpu);
} finally {
  await site.close();
}
console.log(withinBudget ? "Within budget." : "Over budget.");
process.exitCode = withinBudget ? 0 : 1;

/**
 * @param {boolean} webgpu
 * @returns {Promise<void>}
 */
async function measure(webgpu) {
  const browser = await launchBrowser(webgpu);
  try {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
    context.setDefaultTimeout(300_000);
    // A context also hears its workers' requests.
    const scripts = new Set();
    context.on("request", (request) => request.url().endsWith(".js") && scripts.add(request.url()));
    const page = await context.newPage();
    await page.addInitScript(watchTasks);
    // The browser is still starting up, and would take the cores from the page.
    await page.waitForTimeout(PAUSE_MILLISECONDS);

    const scene = async (name, act) => {
      await act();
      await page.waitForSelector('[data-status="converged"]');
      await page.waitForTimeout(PAUSE_MILLISECONDS);
      const longest = Math.max(0, ...(await page.evaluate(() => globalThis.longTasks.splice(0))));
      withinBudget &&= longest <= LONGEST_TASK_MILLISECONDS;
      const figure = longest === 0 ? `under ${REPORTED_MILLISECONDS}` : Math.round(longest);
      console.log(`  ${name}: longest task ${figure} ms (${await page.locator(".ending").textContent()})`);
    };

    console.log(`Chromium ${browser.version()}, ${webgpu ? "with" : "without"} WebGPU`);
    await scene("default problem", () => page.goto(site.url));
    console.log(`  ${await page.locator(".badge").textContent()}`);
    const sizes = await Promise.all([...scripts].map(gzippedSize));
    const kilobytes = sizes.reduce((sum, size) => sum + size, 0) / 1000;
    withinBudget &&= kilobytes < MOST_KILOBYTES;
    console.log(`  first view: ${kilobytes.toFixed(1)} KB of gzipped script in ${scripts.size} files`);
    await scene("case (a), I beside II", () => page.getByRole("button", { name: "case (a)" }).click());
  } finally {
    await browser.close();
  }
}

/**
 * Runs in the page. Counts from the first rendering on, which is when the first run begins.
 * @returns {void}
 */
function watchTasks() {
  globalThis.longTasks = [];
  new MutationObserver((_, observer) => {
    if (!document.querySelector("[data-status]")) return;
    observer.disconnect();
    const begun = performance.now();
    new PerformanceObserver((list) => {
      for (const { startTime, duration } of list.getEntries())
        if (startTime > begun) globalThis.longTasks.push(duration);
    }).observe({ type: "longtask" });
  }).observe(document, { childList: true, subtree: true });
}

/**
 * @param {string} url
 * @returns {Promise<number>}
 */
async function gzippedSize(url) {
  return gzipSync(await (await fetch(url)).arrayBuffer()).length;
}
