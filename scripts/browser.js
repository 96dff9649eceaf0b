import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

/** Without a GPU, these flags give Chromium its SwiftShader adapter. */
export const WEBGPU_FLAGS = ["--enable-unsafe-webgpu"];

/** SwiftShader needs these too, before it can draw on a canvas. */
export const PRESENTING_FLAGS = [
  ...WEBGPU_FLAGS,
  "--enable-features=Vulkan",
  "--use-angle=swiftshader",
  "--use-vulkan=swiftshader",
];

/** @returns {Generator<string>} where a browser may be, the user's own first */
function* candidates() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  for (const name of NAMES) yield* folders.map((folder) => join(folder, name));
  yield "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  yield "/Applications/Chromium.app/Contents/MacOS/Chromium";
  for (const folder of [process.env.PROGRAMFILES, process.env.LOCALAPPDATA]) {
    if (folder) yield join(folder, "Google/Chrome/Application/chrome.exe");
  }
  yield createRequire(import.meta.url)("playwright").chromium.executablePath();
}

/**
 * Ubuntu's chromium-browser can be a stub for a snap that is not there, so a file is not enough.
 * Windows would answer `--version` with a window.
 * @param {string} path
 * @returns {boolean}
 */
function starts(path) {
  return existsSync(path) && (process.platform === "win32" || spawnSync(path, ["--version"]).status === 0);
}

/** @returns {string | undefined} the path of Chrome or Chromium */
export function findBrowser() {
  if (process.env.CHROME_PATH) return process.env.CHROME_PATH;
  for (const path of candidates()) if (starts(path)) return path;
  return undefined;
}

/** @returns {NodeJS.ProcessEnv} the variables with which Dawn in Node takes the browser's SwiftShader */
export function swiftShaderVariables() {
  const browser = findBrowser();
  const folders = [
    ...(browser ? [dirname(realpathSync(browser))] : []),
    "/usr/lib/chromium",
    "/usr/lib64/chromium-browser",
  ];
  const manifest = folders.map((folder) => join(folder, "vk_swiftshader_icd.json")).find(existsSync);
  // On macOS and Windows, Dawn has the system's own adapter.
  if (!manifest) return {};
  // The browser brings a Vulkan loader too, and the system may have none.
  const libraries = [process.env.LD_LIBRARY_PATH, dirname(manifest)].filter(Boolean).join(delimiter);
  return { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest, LD_LIBRARY_PATH: libraries };
}
