// @tier ci

import { expect, test } from "vitest";
import { headlineFigures } from "../../studies/bench/headline.ts";
import { readReport } from "../../studies/bench/report.ts";
import { downloadFrom, expectAccessible, useSite } from "../../testing/page.ts";

const open = useSite();

test("without WebGPU it scores the CPU, and a reload in mid-run keeps what was measured", async () => {
  const page = await open("#benchmark");
  await page.getByRole("button", { name: "Quick benchmark" }).click();
  await page.locator(".headline").waitFor({ timeout: 170_000 });
  await page.reload();
  const { bytes } = await downloadFrom(page.getByRole("button", { name: "Save report" }));
  const report = readReport(new Uint8Array(bytes));
  expect(report).toMatchObject({
    status: "cancelled",
    machine: { adapter: null },
    notes: [expect.stringMatching(/^Only the CPU was measured/)],
    scored: { problem: "driven-rod", elements: 1024, steps: 2 ** 20 },
  });
  expect(await page.locator(".headline dt").allTextContents()).toEqual([
    "Score",
    "Speed-up",
    "Ceiling",
    "Iterations",
  ]);
  expect(await page.locator(".headline .value").allTextContents()).toEqual(
    headlineFigures(report).map(({ value }) => value),
  );
  await expectAccessible(page);

  await page.getByRole("button", { name: "Full benchmark" }).click();
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByRole("button", { name: "Quick benchmark" }).waitFor();
  expect(await page.locator(".report").count()).toBe(1);
});

test("a suggested setting can be applied, and converges", async () => {
  const page = await open("");
  await page.locator("[data-status=converged]").waitFor();
  // So few windows are never the suggestion.
  await page.getByRole("slider", { name: /^Windows/ }).press("Home");
  await page.getByText("Suggest settings").click();
  await page.getByRole("button", { name: "Measure and suggest" }).click();
  await page.getByRole("button", { name: "Use these settings" }).click();
  await page.getByText("It is in use.").waitFor();
  await page.locator("[data-status=converged]").waitFor();
  await expectAccessible(page);
});
