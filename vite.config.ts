import { fileURLToPath } from "node:url";
import { defineConfig, normalizePath } from "vite";
import { bundledWorker } from "./scripts/bundled-worker.js";
import {
  bareShaders,
  firstViewChunks,
  plainImports,
  precomputed,
  sharedWorkerChunks,
} from "./scripts/page-plugins.js";

const inApp = (path: string): string =>
  normalizePath(fileURLToPath(new URL(`src/app/${path}`, import.meta.url)));
const chunkOf = firstViewChunks({ page: inApp("main.tsx"), worker: inApp("solve/solve.worker.ts") });

export default defineConfig({
  base: "./",
  build: {
    outDir: "dist/page",
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [{ debugName: "first view", name: chunkOf }],
          includeDependenciesRecursively: false,
        },
      },
    },
  },
  plugins: [
    bundledWorker(),
    sharedWorkerChunks(),
    plainImports(),
    bareShaders(),
    precomputed(/colour-ramps\.ts$/),
  ],
  worker: { format: "es" },
});
