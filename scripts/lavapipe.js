import { existsSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { aptInstall, binOf, fail } from "./setup.js";

const MANIFESTS = "/usr/share/vulkan/icd.d";

/** @returns {string | undefined} the path of lavapipe's Vulkan manifest */
function findLavapipe() {
  if (process.env.LAVAPIPE_ICD) return process.env.LAVAPIPE_ICD;
  const names = existsSync(MANIFESTS) ? readdirSync(MANIFESTS) : [];
  const name = names.find((name) => name.startsWith("lvp_icd") && !name.includes("i686"));
  return name && join(MANIFESTS, name);
}

/**
 * Installs lavapipe if it is missing.
 * @returns {{ runtime: string[], env: NodeJS.ProcessEnv }} how to run a script in Deno with it as the adapter
 */
export function denoOnLavapipe() {
  if (!findLavapipe()) aptInstall("mesa-vulkan-drivers");
  const manifest =
    findLavapipe() ??
    fail("This needs lavapipe. Install mesa-vulkan-drivers, or name its lvp_icd file in LAVAPIPE_ICD.");
  const env = {
    // Mesa complains at every adapter request without it.
    XDG_RUNTIME_DIR: tmpdir(),
    ...process.env,
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
    DENO_WEBGPU_BACKEND: "vulkan",
    DENO_NO_UPDATE_CHECK: "1",
  };
  return { runtime: [process.execPath, binOf("deno"), "run", "--allow-all", "--no-lock"], env };
}
