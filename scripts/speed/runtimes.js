import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { swiftShaderVariables } from "../browser.js";
import { denoOnLavapipe } from "../lavapipe.js";
import { fail, ROOT, run } from "../setup.js";

/**
 * How to run a script with this adapter: in Deno with wgpu, or in Node with Dawn. `system` is the machine's own.
 * @param {string} adapter
 * @returns {{ runtime: string[], env: NodeJS.ProcessEnv }}
 */
export function runtimeFor(adapter) {
  if (adapter === "lavapipe") return denoOnLavapipe();
  if (adapter === "system") return { runtime: [process.execPath], env: process.env };
  if (adapter !== "swiftshader") fail("Name the adapter: swiftshader, lavapipe or system.");
  const variables = swiftShaderVariables();
  if (!variables.VK_ICD_FILENAMES) fail("This needs the SwiftShader that comes with Chrome or Chromium.");
  return { runtime: [process.execPath], env: { ...process.env, ...variables } };
}

/**
 * @param {string} [source] a folder that holds a built dist/, or a git revision; the working tree unless given
 * @returns {string} a folder that holds its dist/
 */
export function buildOf(source) {
  if (source !== undefined && existsSync(join(source, "dist", "index.js"))) return resolve(source);
  const commit = source === undefined ? undefined : commitOf(source);
  const folder = join(ROOT, ".cache", "speed", commit ?? "working-tree");
  if (commit && existsSync(join(folder, "dist", "page"))) return folder;
  mkdirSync(folder, { recursive: true });
  if (commit && !existsSync(join(folder, "node_modules"))) {
    const archive = execFileSync("git", ["archive", commit], { cwd: ROOT, maxBuffer: 2 ** 30 });
    execFileSync("tar", ["-x", "-C", folder], { input: archive });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  }
  if (!run([process.execPath, join(commit ? folder : ROOT, "scripts", "build.js"), folder])) {
    fail(`${source ?? "The working tree"} did not build: see above.`);
  }
  return folder;
}

/**
 * @param {string} revision
 * @returns {string}
 */
function commitOf(revision) {
  const words = ["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`];
  try {
    return execFileSync("git", words, { cwd: ROOT, encoding: "utf8" }).trim();
  } catch {
    return fail(`${revision} is neither a git revision nor a folder that holds dist/index.js.`);
  }
}
