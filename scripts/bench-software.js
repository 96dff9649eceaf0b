// npm run bench:software -- swiftshader|lavapipe [options of `parareal bench`]
// Runs the command's benchmark on a software adapter. It builds the command first, unless BUILT names a built folder.
import { join } from "node:path";
import { ensureDependencies, run } from "./setup.js";
import { buildOf, runtimeFor } from "./speed/runtimes.js";

const [adapter, ...options] = process.argv.slice(2);
ensureDependencies();
const { runtime, env } = runtimeFor(adapter);
const command = join(buildOf(process.env.BUILT), "dist", "cli.js");
process.exit(run([...runtime, command, "bench", ...options], { env }) ? 0 : 1);
