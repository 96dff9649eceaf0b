import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readReport } from "../../studies/bench/report.ts";
import { downloadFrom, expectAccessible, expectNoSidewaysScroll, useSite } from "../../testing/page.ts";

const open = useSite();
const stored = readFileSync(new URL("../../testing/released/benchmark.json", import.meta.url), "utf8");
const file = (name, text) => ({ name, mimeType: "application/json", buffer: Buffer.from(text) });

test("reports load side by side, with their text as text, and a bad file spoils nothing", async () => {
  const page = await open("#benchmark", { colorScheme: "dark" });
  const markup = `<b id="markup">${"wide".repeat(60)}</b>`;
  const other = JSON.parse(stored);
  other.machine.adapter.description = markup;
  Object.assign(other, { status: "cancelled", throughput: [], notes: [markup] });
  await page
    .locator("input[type=file]")
    .setInputFiles([file("a.json", stored), file("spec.json", "{}"), file("b.json", JSON.stringify(other))]);

  expect(await page.getByRole("alert").textContent()).toMatch(/spec.json: this is not a benchmark report/);
  const cards = page.locator(".report");
  expect(await cards.locator("h2").allTextContents()).toEqual([
    expect.stringMatching(/SwiftShader.*software, not a GPU/),
    expect.stringContaining(markup),
  ]);
  expect(await page.locator("#markup").count()).toBe(0);
  const [left, right] = [await cards.first().boundingBox(), await cards.last().boundingBox()];
  expect(left.y).toBe(right.y);
  await page.getByText("The numbers").first().click();
  await expectAccessible(page);
  await page.setViewportSize({ width: 390, height: 800 });
  await expectNoSidewaysScroll(page);

  const { bytes } = await downloadFrom(cards.first().getByRole("button", { name: "Save report" }));
  expect(JSON.parse(bytes.toString())).toEqual(JSON.parse(stored));
  await cards.first().getByRole("button", { name: "Close" }).click();
  await expect.poll(() => cards.count()).toBe(1);
});

test("without WebGPU it measures the CPU, and cancelling keeps what was measured", async () => {
  const page = await open("#benchmark");
  await page.getByRole("button", { name: "Full benchmark" }).click();
  await page.locator(".verdict").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  const { bytes } = await downloadFrom(page.getByRole("button", { name: "Save report" }));
  expect(readReport(new Uint8Array(bytes))).toMatchObject({
    status: "cancelled",
    machine: { adapter: null },
    notes: [expect.stringMatching(/^Only the CPU was measured/)],
    races: [{ problem: "paper-b" }],
  });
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
