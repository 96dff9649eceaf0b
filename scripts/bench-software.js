// npm run bench:software -- swiftshader|lavapipe [options of `parareal bench`]
// Builds the command, and runs its benchmark on a software adapter: in Node with Dawn, or in Deno with wgpu.
import { join } from "node:path";
import { swiftShaderVariables } from "./browser.js";
import { denoOnLavapipe } from "./lavapipe.js";
import { ensureDependencies, fail, ROOT, run } from "./setup.js";

const FOLDER = join(ROOT, ".cache", "bench-software");

/** @returns {{ runtime: string[], env: NodeJS.ProcessEnv }} */
function nodeOnSwiftShader() {
  const variables = swiftShaderVariables();
  if (!variables.VK_ICD_FILENAMES) fail("This needs the SwiftShader that comes with Chrome or Chromium.");
  return { runtime: [process.execPath], env: { ...process.env, ...variables } };
}

const [adapter, ...options] = process.argv.slice(2);
if (adapter !== "swiftshader" && adapter !== "lavapipe") fail("Name the adapter: swiftshader or lavapipe.");
ensureDependencies();
const { runtime, env } = adapter === "lavapipe" ? denoOnLavapipe() : nodeOnSwiftShader();
const succeeded =
  run([process.execPath, join(ROOT, "scripts", "build.js"), FOLDER]) &&
  run([...runtime, join(FOLDER, "dist", "cli.js"), "bench", ...options], { env });
process.exit(succeeded ? 0 : 1);
