// Installs what a fresh clone lacks. It runs before node_modules exists, so it imports no package.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findBrowser } from "./browser.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a command on this terminal, by default in the project's folder.
 * @param {string[]} commandLine
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {boolean} whether it succeeded
 */
export function run([command, ...args], options = {}) {
  const shell = command === "npm" && process.platform === "win32";
  return spawnSync(command, args, { cwd: ROOT, stdio: "inherit", shell, ...options }).status === 0;
}

/**
 * @param {string} name an installed package
 * @param {string} [command] one of its commands
 * @returns {string} the path of the command's script
 */
export function binOf(name, command = name) {
  const { bin } = readJson("node_modules", name, "package.json");
  return join(ROOT, "node_modules", name, typeof bin === "string" ? bin : bin[command]);
}

/**
 * @param {...string} path
 * @returns {any} the document, or undefined without the file
 */
function readJson(...path) {
  const file = join(ROOT, ...path);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

/** @returns {void} */
export function ensureDependencies() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
    fail(
      `Vite builds this project, and needs Node 20.19, 22.12 or later. This is Node ${process.versions.node}.`,
    );
  }
  const { packages } = readJson("package-lock.json");
  const current = Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(folder, "package.json")?.version === packages[folder].version);
  if (current) return;
  console.log("Installing the dependencies with npm.");
  const flags = ["--no-save", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  if (!run(["npm", "install", ...flags])) fail("npm could not install the dependencies: see above.");
}

/**
 * Installs a Debian package, if there is apt and the right to use it without a password.
 * @param {string} name
 * @returns {boolean} whether it did
 */
export function aptInstall(name) {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo", "-n"];
  const apt = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  if (!run([...apt, "--version"], { stdio: "ignore" })) return false;
  console.log(`Installing ${name} with ${asRoot.length > 0 ? "sudo " : ""}apt-get.`);
  const errorsOnly = { stdio: ["ignore", "ignore", "inherit"] };
  // One unreachable source fails the update, yet the others may hold the package.
  run([...apt, "update"], errorsOnly);
  return run(
    [...apt, "-o", "DPkg::Lock::Timeout=120", "install", "--no-install-recommends", name],
    errorsOnly,
  );
}

/** @returns {void} */
export function ensureBrowser() {
  const browser = findBrowser();
  if (browser && !existsSync(browser)) fail(`CHROME_PATH is ${browser}, and there is no such file.`);
  if (browser) return;
  console.log("The tests need Chrome or Chromium, and there is none on PATH or in CHROME_PATH.");
  if (aptInstall("chromium") && findBrowser()) return;
  console.log("Downloading Playwright's Chromium.");
  run([process.execPath, binOf("playwright"), "install", "--no-shell", "chromium"]);
  if (!findBrowser()) {
    fail(
      "No browser could be installed. Install Chrome or Chromium, or name one in CHROME_PATH.\n" +
        "`npm run test:node` runs the tests that need none.",
    );
  }
}
