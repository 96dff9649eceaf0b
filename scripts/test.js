// npm test [-- Vitest's options and file filters]
import { binOf, ensureBrowser, ensureDependencies, run } from "./setup.js";

const args = process.argv.slice(2);
ensureDependencies();
if (!args.includes("--project=node")) ensureBrowser();
process.exit(run([process.execPath, binOf("vitest"), "run", ...args]) ? 0 : 1);
