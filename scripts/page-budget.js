// Measures the page against its budget: the time to the first picture on a slow link, and the longest task in a run.
import { launchBrowser, startSite } from "./site.js";
import { throughSlowLink } from "./slow-link.js";

const LINK = { bitsASecond: 10e6, roundTripMilliseconds: 40 };
const FIRST_PICTURE_MILLISECONDS = 2000;
/** The first picture's time is the median of so many visits, each by a new browser with an empty cache. */
const VISITS = 3;
const LONGEST_TASK_MILLISECONDS = 100;
/** The browser reports no shorter task. */
const REPORTED_MILLISECONDS = 50;
const PAUSE_MILLISECONDS = 4000;

const site = await startSite();
let withinBudget = true;
try {
  for (const webgpu of [true, false]) {
    console.log(`${webgpu ? "With" : "Without"} WebGPU`);
    await measureFirstPicture(webgpu);
    await measureTasks(webgpu);
  }
} finally {
  await site.close();
}
console.log(withinBudget ? "Within budget." : "Over budget.");
process.exitCode = withinBudget ? 0 : 1;

/**
 * @template T
 * @param {boolean} webgpu
 * @param {() => void} watcher runs in the page, before its own script
 * @param {(page: import("playwright").Page) => Promise<T>} use
 * @returns {Promise<T>}
 */
async function inNewBrowser(webgpu, watcher, use) {
  const browser = await launchBrowser(webgpu);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(300_000);
    await page.addInitScript(watcher);
    // The browser is still starting up, and would take the cores from the page.
    await page.waitForTimeout(PAUSE_MILLISECONDS);
    return await use(page);
  } finally {
    await browser.close();
  }
}

/**
 * @param {boolean} webgpu
 * @returns {Promise<void>}
 */
async function measureFirstPicture(webgpu) {
  const times = [];
  let bytes = 0;
  for (let visit = 0; visit < VISITS; visit++) {
    const link = await throughSlowLink(site.url, LINK);
    const look = async (page) => {
      await page.goto(link.url, { waitUntil: "commit" });
      const time = await page.waitForFunction(() => globalThis.firstPictureAt);
      bytes = link.bytesSent();
      return Math.round(await time.jsonValue());
    };
    times.push(await inNewBrowser(webgpu, watchPicture, look).finally(link.close));
  }
  const median = times.toSorted((a, b) => a - b)[VISITS >> 1];
  withinBudget &&= median <= FIRST_PICTURE_MILLISECONDS;
  const link = `${LINK.bitsASecond / 1e6} Mbit/s with a round trip of ${LINK.roundTripMilliseconds} ms`;
  console.log(
    `  first picture: ${median} ms (${times.join(", ")}), after ${Math.round(bytes / 1000)} KB at ${link}`,
  );
}

/**
 * @param {boolean} webgpu
 * @returns {Promise<void>}
 */
function measureTasks(webgpu) {
  return inNewBrowser(webgpu, watchTasks, async (page) => {
    const scene = async (name, act) => {
      await act();
      await page.waitForSelector('[data-status="converged"]');
      await page.waitForTimeout(PAUSE_MILLISECONDS);
      const longest = Math.max(0, ...(await page.evaluate(() => globalThis.longTasks.splice(0))));
      withinBudget &&= longest <= LONGEST_TASK_MILLISECONDS;
      const figure = longest === 0 ? `under ${REPORTED_MILLISECONDS}` : Math.round(longest);
      console.log(`  ${name}: longest task ${figure} ms (${await page.locator(".ending").textContent()})`);
    };

    await scene("default problem", () => page.goto(site.url));
    const version = page.context().browser().version();
    console.log(`  ${await page.locator(".badge").textContent()}, in Chromium ${version}`);
    await scene("case (a), I beside II", () => page.getByRole("button", { name: "case (a)" }).click());
  });
}

/**
 * Runs in the page. Notes the time from the navigation's start to the first frame with a solution in it.
 * @returns {void}
 */
function watchPicture() {
  const { drawImage } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.drawImage = function (...parameters) {
    if (this.canvas.closest(".map-values")) {
      requestAnimationFrame(() => {
        globalThis.firstPictureAt ??= performance.now();
      });
    }
    drawImage.apply(this, parameters);
  };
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
