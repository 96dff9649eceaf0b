import { defineConfig } from "vite";
import { bundledWorker } from "./scripts/bundled-worker.js";

export default defineConfig({
  base: "./",
  build: { outDir: "dist/page" },
  plugins: [bundledWorker()],
  worker: { format: "es", plugins: () => [bundledWorker()] },
});
