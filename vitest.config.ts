import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { findBrowser, WEBGPU_FLAGS } from "./scripts/browser.js";
import { bundledWorker } from "./scripts/bundled-worker.js";

type Project = TestProjectInlineConfiguration;

/** A file's suffix says where it runs. A costly one opens with `// @tier ci` or `// @tier slow`, and runs only in that `--mode`. */
const TIERS = ["ci", "slow"];
const TEST_FILES = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((name) => /\.test\.tsx?$/.test(name))
  .map((name) => `src/${name.replaceAll("\\", "/")}`);
const tierOf = (file: string): string | undefined =>
  /^\/\/ @tier (\w+)/.exec(readFileSync(file, "utf8"))?.[1];
/** These are quick on lavapipe, but Chromium runs them only with `--mode ci`: its files take turns, and hold up the rest. */
const COSTLY_IN_CHROMIUM = [
  "src/kernels/gpu/accuracy.gpu.test.ts",
  "src/kernels/gpu/precision.gpu.test.ts",
  "src/codegen/wgsl/formula.gpu.test.ts",
];

export default defineConfig(({ mode }) => {
  const isSlow = mode === "slow";
  const tier = TIERS.includes(mode) ? mode : undefined;
  const otherTiers = TEST_FILES.filter((file) => tierOf(file) !== tier);
  const project = (name: string, test: Project["test"]): Project => {
    const moved = name === "gpu" && mode === "ci" ? COSTLY_IN_CHROMIUM : [];
    const exclude = [...(test?.exclude ?? []), ...otherTiers.filter((file) => !moved.includes(file))];
    return {
      plugins: [bundledWorker()],
      test: { name, testTimeout: isSlow ? 900_000 : 180_000, hookTimeout: 180_000, ...test, exclude },
    };
  };

  const nodeProjects = (): Project[] => [
    project("node", {
      include: ["src/**/*.test.{ts,tsx}"],
      exclude: ["src/**/*.{gpu,lavapipe,e2e}.test.ts"],
    }),
    project("gpu", {
      include: ["src/**/*.gpu.test.ts"],
      exclude: mode === "ci" ? [] : COSTLY_IN_CHROMIUM,
      browser: {
        enabled: true,
        headless: true,
        screenshotFailures: false,
        provider: playwright({ launchOptions: { executablePath: findBrowser(), args: WEBGPU_FLAGS } }),
        instances: [{ browser: "chromium" }],
      },
    }),
    project("e2e", {
      include: ["src/**/*.e2e.test.ts"],
      globalSetup: "scripts/site-setup.js",
      expect: { poll: { timeout: 30_000 } },
    }),
  ];
  const lavapipe = project("lavapipe", {
    include: ["src/**/*.{gpu,lavapipe}.test.ts"],
    globalSetup: "scripts/require-lavapipe.js",
  });

  return {
    test: {
      // Vitest keeps a core for itself, which on two cores would halve the pace.
      maxWorkers: Math.max(2, availableParallelism() - 1),
      // scripts/test-lavapipe.js starts Vitest in Deno.
      projects: "Deno" in globalThis ? [lavapipe] : nodeProjects(),
    },
  };
});
