import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { chromium } from "playwright";
import { preview } from "vite";
import { findBrowser, PRESENTING_FLAGS, WEBGPU_FLAGS } from "./browser.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Vite allows one build of a project at a time, and another may be under way. */
const TURN = { milliseconds: 500, attempts: 120 };

/**
 * In a process of its own, since Vitest's NODE_ENV would make this a development build.
 * @param {string} outDir
 * @returns {Promise<unknown>}
 */
async function build(outDir) {
  const command = [join(root, "node_modules/vite/bin/vite.js"), "build", "--outDir", outDir];
  const options = { cwd: root, env: { ...process.env, NODE_ENV: "production" } };
  for (let attempt = 1; ; attempt++) {
    try {
      return await promisify(execFile)(process.execPath, command, options);
    } catch (error) {
      if (attempt === TURN.attempts || !error.stderr?.includes("another Vite build")) throw error;
      await sleep(TURN.milliseconds);
    }
  }
}

/**
 * Builds the page into a temporary folder, unless PARAREAL_SITE names a folder that holds a build.
 * @returns {Promise<{ folder: string, remove: () => Promise<void> }>}
 */
export async function buildSite() {
  if (process.env.PARAREAL_SITE) return { folder: process.env.PARAREAL_SITE, remove: async () => {} };
  const folder = await mkdtemp(join(tmpdir(), "parareal-site-"));
  await build(folder);
  return { folder, remove: () => rm(folder, { recursive: true }) };
}

/**
 * Serves the built page on loopback from a sub-path, as GitHub Pages would.
 * @param {Record<string, string>} headers sent with every file
 * @returns {Promise<{ url: string, close: () => Promise<void> }>}
 */
export async function startSite(headers = {}) {
  const { folder, remove } = await buildSite();
  const server = await preview({
    configFile: false,
    root,
    base: "/some/sub-path/",
    appType: "mpa",
    logLevel: "error",
    build: { outDir: folder },
    preview: { host: "127.0.0.1", port: 0, headers },
  });
  return {
    url: server.resolvedUrls.local[0],
    async close() {
      await server.close();
      await remove();
    },
  };
}

/**
 * @param {boolean | "presenting"} webgpu
 * @returns {Promise<import("playwright").Browser>}
 */
export function launchBrowser(webgpu = true) {
  const flags = webgpu === "presenting" ? PRESENTING_FLAGS : WEBGPU_FLAGS;
  return chromium.launch({ executablePath: findBrowser(), args: webgpu ? flags : ["--disable-gpu"] });
}
