import { defineConfig } from "vite";
import { bundledWorker } from "./scripts/bundled-worker.js";
import { bareShaders, sharedWorkerChunks } from "./scripts/page-plugins.js";

export default defineConfig({
  base: "./",
  // Preloading goes through `document`, which a worker lacks.
  build: { outDir: "dist/page", modulePreload: false },
  plugins: [bundledWorker(), sharedWorkerChunks(), bareShaders()],
  worker: { format: "es" },
});
