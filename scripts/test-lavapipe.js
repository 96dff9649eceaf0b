// npm run test:lavapipe [-- Vitest's options and file filters]
// The GPU tests on a second WGSL compiler and driver: Vitest in Deno (wgpu), on Mesa's lavapipe.
import { denoOnLavapipe } from "./lavapipe.js";
import { binOf, ensureDependencies, run } from "./setup.js";

ensureDependencies();
const { runtime, env } = denoOnLavapipe();
process.exit(run([...runtime, binOf("vitest"), "run", ...process.argv.slice(2)], { env }) ? 0 : 1);
