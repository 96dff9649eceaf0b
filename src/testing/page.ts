import { readFile } from "node:fs/promises";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser, startSite } from "../../scripts/site.js";

interface OpenOptions extends BrowserContextOptions {
  webgpu?: boolean | "presenting";
  /** Console errors that the test expects. */
  tolerated?: RegExp;
}

type Open = (hash?: string, options?: OpenOptions) => Promise<Page>;

/**
 * Call at the top of a test file. The result opens the built page at a hash, and fails the calling test
 * on any console error, uncaught exception or request to another origin. WebGPU is off unless asked for.
 */
export function useSite(headers: Record<string, string> = {}): Open {
  let site: Awaited<ReturnType<typeof startSite>>;
  const browsers = new Map<OpenOptions["webgpu"], Browser>();
  beforeAll(async () => {
    site = await startSite(headers);
  });
  afterAll(async () => {
    for (const browser of browsers.values()) await browser.close();
    await site?.close();
  });

  return async (hash = "", { webgpu = false, tolerated, ...options } = {}) => {
    const browser = browsers.get(webgpu) ?? (await launchBrowser(webgpu));
    browsers.set(webgpu, browser);
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    context.setDefaultTimeout(150_000);
    const faults: string[] = [];
    context.on(
      "console",
      (message) =>
        message.type() === "error" && !tolerated?.test(message.text()) && faults.push(message.text()),
    );
    context.on("weberror", (event) => faults.push(event.error().stack ?? event.error().message));
    await context.route(
      (url) => !url.href.startsWith(site.url),
      (route) => {
        faults.push(`a request left the site: ${route.request().url()}`);
        return route.abort();
      },
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(site.url + hash);
    return page;
  };
}

/** Fails on whatever axe calls serious or critical. */
export async function expectAccessible(page: Page): Promise<void> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
  ).toEqual([]);
}

export async function expectNoSidewaysScroll(page: Page): Promise<void> {
  // Plots take their new size a frame after the window does.
  const excess = (): Promise<number> =>
    page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  await expect.poll(excess).toBeLessThanOrEqual(0);
}

/** Clicks, and returns the file that the page saves. */
export async function downloadFrom(button: Locator): Promise<{ name: string; bytes: Buffer }> {
  const [file] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}
