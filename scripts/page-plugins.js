// Vite plugins that keep the page's first view small.
import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { rolldown } from "rolldown";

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
 * A shader without its comments and much of its white space. What the engine reads stays: `unroll` needs
 * its marks and their indentation, and `link` the start of each declaration and the spaces around operators.
 * @param {string} source
 * @returns {string}
 */
export function bareShader(source) {
  const lines = source.split(/\r?\n/).filter((line) => !/^ *(\/\/|$)/.test(line));
  const tighten = (line) => line.replace(/([,:]) |(?<=\S) (\{|->) ?|(?<=\w) ([-+*]?=) /g, "$1$2$3");
  const bare = lines.map((line) => (line.includes("//") ? line : tighten(line)));
  const text = `${bare.join("\n")}\n`;
  return text.includes("//") ? text.replace(/^( +)\1/gm, "$1") : text.replace(/(?<=[;{}])\n( +|(?=\}))/g, "");
}

/**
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
        return { code: `export default ${JSON.stringify(bareShader(source))};`, moduleType: "js" };
      },
    },
  };
}

/**
 * Runs the modules that match `id` during the build, and ships their exports as JSON in place of their code.
 * @param {RegExp} id
 * @returns {import("vite").Plugin}
 */
export function precomputed(id) {
  return {
    name: "precomputed",
    enforce: "pre",
    apply: "build",
    load: {
      filter: { id },
      async handler(input) {
        const bundle = await rolldown({ input });
        const { output } = await bundle.generate({ format: "es" });
        await bundle.close();
        const exports = await import(
          `data:text/javascript;base64,${Buffer.from(output[0].code).toString("base64")}`
        );
        const lines = Object.entries(exports).map(
          ([name, value]) => `export const ${name} = ${JSON.stringify(value)};`,
        );
        return { code: lines.join("\n"), moduleType: "js" };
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

/**
 * Names the chunk of each module of the first view. Left alone, the bundler would cut them into a dozen
 * small files by who else uses them, and small files compress badly.
 * @param {{ page: string, worker: string }} entries their paths
 * @returns {(id: string, graph: import("rolldown").ChunkingContext) => string | null}
 */
export function firstViewChunks({ page, worker }) {
  let byPage;
  let byWorker;
  return (id, graph) => {
    const follow = (start, links) => {
      const linked = (from) => links.flatMap((link) => graph.getModuleInfo(from)?.[link] ?? []);
      const ids = new Set(linked(start));
      for (const each of ids) for (const next of linked(each)) ids.add(next);
      return ids;
    };
    byPage ??= follow(page, ["importedIds"]);
    byWorker ??= follow(worker, ["importedIds"]);
    if (byWorker.has(id) && !byPage.has(id)) return id.endsWith(".wgsl?raw") ? "shaders" : "engine";
    if (!byPage.has(id)) return null;
    // No worker can load the chunk that touches the document.
    const users = follow(id, ["importers", "dynamicImporters"]);
    return [...users].some((user) => user.endsWith(".worker.ts")) ? "common" : "page";
  };
}
