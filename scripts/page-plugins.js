// Vite plugins that keep the page's first view small.
import { readFile } from "node:fs/promises";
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
 * Empties the shaders' comment lines, which are much of their gzipped size. Comments after code and
 * indentation stay, since `unroll` reads them.
 * @returns {import("vite").Plugin}
 */
export function bareShaders() {
  return {
    name: "bare-shaders",
    enforce: "pre",
    apply: "build",
    load: {
      filter: { id: /\.wgsl\?raw$/ },
      async handler(id) {
        const source = await readFile(id.replace(/\?raw$/, ""), "utf8");
        const bare = source.replace(/^ *\/\/.*/gm, "");
        return { code: `export default ${JSON.stringify(bare)};`, moduleType: "js" };
      },
    },
  };
}
