// Vite plugins by which the page and all its workers share one copy of the engine.
import { dirname, resolve } from "node:path";

const WORKER_URL = /new URL\("(\.[^"]+\.worker\.ts)", import\.meta\.url\)/g;

/**
 * Builds the page's workers together with the page. Vite bundles each one alone, so that every view
 * would fetch the engine anew, and the page and its worker would each fetch the formula parser.
 * @returns {import("vite").Plugin}
 */
export function sharedWorkerChunks() {
  return {
    name: "shared-worker-chunks",
    enforce: "pre",
    apply: "build",
    transform: {
      filter: { code: ".worker.ts" },
      handler(code, importer) {
        return code.replace(WORKER_URL, (_, path) => {
          const chunk = this.emitFile({ type: "chunk", id: resolve(dirname(importer), path) });
          return `import.meta.ROLLUP_FILE_URL_${chunk}`;
        });
      },
    },
  };
}

/**
 * Vite's helper around `import()` goes through `document` and `window`, which a worker lacks. With one
 * style sheet for the whole page, it has nothing to do.
 * @returns {import("vite").Plugin}
 */
export function plainImports() {
  return {
    name: "plain-imports",
    apply: "build",
    config: () => ({ build: { modulePreload: false, cssCodeSplit: false } }),
    transform: {
      filter: { id: /vite\/preload-helper/ },
      handler: () => "export const __vitePreload = (load) => load();",
    },
  };
}
