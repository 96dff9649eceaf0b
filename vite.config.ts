import { defineConfig } from "vite";
import { bundledWorker } from "./scripts/bundled-worker.js";
import { plainImports, sharedWorkerChunks } from "./scripts/shared-engine.js";

export default defineConfig({
  base: "./",
  // The engine is one chunk, which only workers load.
  build: { outDir: "dist/page", chunkSizeWarningLimit: 1000 },
  plugins: [bundledWorker(), sharedWorkerChunks(), plainImports()],
  worker: { format: "es" },
});
