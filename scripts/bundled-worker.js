import { rolldown } from "rolldown";

const SUFFIX = "?bundled";

/**
 * Makes `import source from "./worker.ts?bundled"` give the text of a script: that module with all that
 * it imports, and its exports in a variable `bundled`. A worker made from such text needs no file of its
 * own, and so no help from the bundler of whoever uses the library.
 * @returns {import("vite").Plugin}
 */
export function bundledWorker() {
  return {
    name: "bundled-worker",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null;
      const bundle = await rolldown({
        input: id.slice(0, -SUFFIX.length),
        transform: { target: "es2023" },
        treeshake: { moduleSideEffects: false },
      });
      const { output } = await bundle.generate({ format: "iife", name: "bundled", minify: true });
      await bundle.close();
      for (const file of output[0].moduleIds) if (!file.startsWith("\0")) this.addWatchFile(file);
      return { code: `export default ${JSON.stringify(output[0].code)};`, moduleType: "js" };
    },
  };
}
