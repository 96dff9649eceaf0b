import { availableParallelism } from "node:os";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { findBrowser, WEBGPU_FLAGS } from "./scripts/browser.js";
import { bundledWorker } from "./scripts/bundled-worker.js";

type Project = TestProjectInlineConfiguration;

/** `--mode ci` runs the files named *.ci.*, and `--mode slow` those named *.slow.*. Every other mode leaves them out. */
const TIERS = ["ci", "slow"];
/** These are quick on lavapipe, but Chromium runs them only with `--mode ci`: its files take turns, and hold up the rest. */
const COSTLY_IN_CHROMIUM = [
  "src/kernels/gpu/{accuracy,precision}.gpu.test.ts",
  "src/codegen/wgsl/formula.gpu.test.ts",
];

export default defineConfig(({ mode }) => {
  const isSlow = mode === "slow";
  const stem = TIERS.includes(mode) ? `src/**/*.${mode}` : "src/**/*";
  const otherTiers = TIERS.filter((tier) => tier !== mode).map((tier) => `src/**/*.${tier}.*`);
  const project = (name: string, test: Project["test"]): Project => {
    const exclude = [...(test?.exclude ?? []), ...otherTiers];
    return {
      plugins: [bundledWorker()],
      test: { name, testTimeout: isSlow ? 900_000 : 180_000, hookTimeout: 180_000, ...test, exclude },
    };
  };

  const nodeProjects = (): Project[] => [
    project("node", { include: [`${stem}.test.{ts,tsx}`], exclude: ["src/**/*.{gpu,lavapipe,e2e}.test.ts"] }),
    project("gpu", {
      include: [`${stem}.gpu.test.ts`, ...(mode === "ci" ? COSTLY_IN_CHROMIUM : [])],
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
      include: [`${stem}.e2e.test.ts`],
      globalSetup: "scripts/site-setup.js",
      expect: { poll: { timeout: 30_000 } },
    }),
  ];
  const lavapipe = project("lavapipe", {
    include: [`${stem}.{gpu,lavapipe}.test.ts`],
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
