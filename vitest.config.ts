import { availableParallelism } from "node:os";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { findBrowser, WEBGPU_FLAGS } from "./scripts/browser.js";

function project(name: string, test: TestProjectInlineConfiguration["test"]): TestProjectInlineConfiguration {
  return { test: { name, testTimeout: 180_000, hookTimeout: 180_000, ...test } };
}

function nodeProjects(): TestProjectInlineConfiguration[] {
  return [
    project("node", {
      include: ["src/**/*.test.{ts,tsx}"],
      exclude: ["src/**/*.{gpu,lavapipe,e2e}.test.ts"],
    }),
    project("gpu", {
      include: ["src/**/*.gpu.test.ts"],
      browser: {
        enabled: true,
        headless: true,
        screenshotFailures: false,
        provider: playwright({ launchOptions: { executablePath: findBrowser(), args: WEBGPU_FLAGS } }),
        instances: [{ browser: "chromium" }],
      },
    }),
    project("e2e", { include: ["src/**/*.e2e.test.ts"] }),
  ];
}

const lavapipe = project("lavapipe", {
  include: ["src/**/*.{gpu,lavapipe}.test.ts"],
  globalSetup: "scripts/require-lavapipe.js",
});

export default defineConfig({
  test: {
    // Vitest keeps a core for itself, which on two cores would halve the pace.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // scripts/test-lavapipe.js starts Vitest in Deno.
    projects: "Deno" in globalThis ? [lavapipe] : nodeProjects(),
  },
});
