// npm run build [-- FOLDER]: the library, the command, their types and the page, into FOLDER/dist.
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix, resolve } from "node:path";
import { build } from "vite";
import { bundledWorker } from "./bundled-worker.js";
import { binOf, fail, ROOT, run } from "./setup.js";

const LIBRARIES = { index: "index.ts", core: "core/index.ts", tridiagonal: "tridiagonal/index.ts" };
const dist = resolve(ROOT, process.argv[2] ?? ".", "dist");
const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** @returns {Promise<void>} */
async function buildCode() {
  const entries = Object.entries({ ...LIBRARIES, cli: "cli/main.ts" });
  await build({
    root: ROOT,
    configFile: false,
    publicDir: false,
    plugins: [bundledWorker()],
    logLevel: "warn",
    build: {
      outDir: dist,
      emptyOutDir: true,
      target: "es2023",
      minify: false,
      lib: {
        entry: Object.fromEntries(entries.map(([name, path]) => [name, `src/${path}`])),
        formats: ["es"],
      },
      rolldownOptions: {
        external: [/^node:/, ...Object.keys(dependencies)],
        output: { chunkFileNames: "shared-[hash].js" },
      },
    },
  });
  chmodSync(join(dist, "cli.js"), 0o755);
}

/**
 * Copies a module's declarations and those that they import, naming each import as Node would.
 * @param {string} emitted the folder that tsc wrote
 * @param {string} module a path under src
 * @returns {void}
 */
function copyDeclarations(emitted, module) {
  const name = module.replace(/\.ts$/, ".d.ts");
  const target = join(dist, "types", name);
  if (existsSync(target)) return;
  const text = readFileSync(join(emitted, name), "utf8");
  const relativeImport = /"(\.\.?\/[^"]+)\.ts"/g;
  // Empty interfaces merge with the user's WebGPU types, or stand in for them. A reference to
  // @webgpu/types would clash with those in TypeScript's own DOM library.
  const stubs = [...new Set(text.match(/\bGPU[A-Z]\w+/g))].map(
    (name) => `declare global { interface ${name} {} }\n`,
  );
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text.replace(relativeImport, '"$1.js"') + stubs.join(""));
  for (const [, path] of text.matchAll(relativeImport)) {
    copyDeclarations(emitted, posix.join(posix.dirname(module), `${path}.ts`));
  }
}

/** @returns {void} */
function buildTypes() {
  const emitted = mkdtempSync(join(tmpdir(), "parareal-types-"));
  const emit = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck"];
  const succeeded = run([
    process.execPath,
    binOf("typescript", "tsc"),
    ...emit,
    "--rootDir",
    "src",
    "--outDir",
    emitted,
  ]);
  if (succeeded) for (const module of Object.values(LIBRARIES)) copyDeclarations(emitted, module);
  rmSync(emitted, { recursive: true });
  if (!succeeded) fail("tsc could not write the types: see above.");
}

// Vite would otherwise follow a test run's NODE_ENV, and make a development build.
process.env.NODE_ENV = "production";
await buildCode();
buildTypes();
await build({ root: ROOT, logLevel: "warn", build: { outDir: join(dist, "page") } });
