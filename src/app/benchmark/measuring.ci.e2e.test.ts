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
