// npm run test:lavapipe [-- Vitest's options and file filters]
// The GPU tests on a second WGSL compiler and driver: Vitest in Deno (wgpu), on Mesa's lavapipe.
import { existsSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { aptInstall, binOf, ensureDependencies, fail, run } from "./setup.js";

const MANIFESTS = "/usr/share/vulkan/icd.d";

/** @returns {string | undefined} the path of lavapipe's Vulkan manifest */
function findLavapipe() {
  if (process.env.LAVAPIPE_ICD) return process.env.LAVAPIPE_ICD;
  const names = existsSync(MANIFESTS) ? readdirSync(MANIFESTS) : [];
  const name = names.find((name) => name.startsWith("lvp_icd") && !name.includes("i686"));
  return name && join(MANIFESTS, name);
}

ensureDependencies();
if (!findLavapipe()) aptInstall("mesa-vulkan-drivers");
const manifest =
  findLavapipe() ??
  fail("These tests need lavapipe. Install mesa-vulkan-drivers, or name its lvp_icd file in LAVAPIPE_ICD.");

const env = {
  // Mesa complains at every adapter request without it.
  XDG_RUNTIME_DIR: tmpdir(),
  ...process.env,
  VK_ICD_FILENAMES: manifest,
  VK_DRIVER_FILES: manifest,
  DENO_WEBGPU_BACKEND: "vulkan",
  DENO_NO_UPDATE_CHECK: "1",
};
const deno = [process.execPath, binOf("deno"), "run", "--allow-all", "--no-lock"];
process.exit(run([...deno, binOf("vitest"), "run", ...process.argv.slice(2)], { env }) ? 0 : 1);
