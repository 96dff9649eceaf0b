import { playwright } from "@vitest/browser-playwright";
import { defineConfig } from "vitest/config";
import { findBrowser, WEBGPU_FLAGS } from "./scripts/browser.js";

const timeouts = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "node",
          include: ["src/**/*.test.{ts,tsx}"],
          exclude: ["src/**/*.{gpu,e2e}.test.ts"],
          ...timeouts,
        },
      },
      {
        test: {
          name: "gpu",
          include: ["src/**/*.gpu.test.ts"],
          ...timeouts,
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider: playwright({ launchOptions: { executablePath: findBrowser(), args: WEBGPU_FLAGS } }),
            instances: [{ browser: "chromium" }],
          },
        },
      },
      { test: { name: "e2e", include: ["src/**/*.e2e.test.ts"], ...timeouts } },
    ],
  },
});
