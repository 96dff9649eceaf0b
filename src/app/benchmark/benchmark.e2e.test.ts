// @tier ci

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { downloadFrom, expectAccessible, expectNoSidewaysScroll, useSite } from "../../testing/page.ts";
import { encodeLink } from "../link/codec.ts";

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

test("the headline's best is the best of the chart beneath it", async () => {
  const page = await open("#benchmark");
  await page.locator("input[type=file]").setInputFiles([file("a.json", stored)]);
  await page
    .getByText("On the CPU, parareal never breaks even, and its best speed-up is 0.66, with 4")
    .waitFor();
  const boasts = await page.locator(".verdict", { hasText: "at its best" }).allTextContents();
  expect(boasts).toEqual([expect.stringMatching(/long run.* 4 windows.* 1\.5 times as long.* 0\.66/)]);
});

test("reports survive a reload until they are closed", async () => {
  const page = await open("#benchmark");
  const sources = () => page.locator(".report .source").allTextContents();
  const reload = async () => {
    await page.reload();
    await page.getByRole("button", { name: "Quick benchmark" }).waitFor();
  };
  await page.locator("input[type=file]").setInputFiles([file("a.json", stored), file("b.json", stored)]);
  await page.locator(".report").nth(1).waitFor();
  await reload();
  expect(await page.locator(".report").count()).toBe(2);
  await page.getByRole("button", { name: "Close" }).first().click();
  await reload();
  expect(await sources()).toEqual(["b.json"]);
  const { bytes } = await downloadFrom(page.getByRole("button", { name: "Save report" }));
  expect(JSON.parse(bytes.toString())).toEqual(JSON.parse(stored));
});

test("a report is shared as a link that holds all of it, and a damaged link says so", async () => {
  const page = await open("#benchmark");
  await page.locator("input[type=file]").setInputFiles([file("a.json", stored)]);
  await page.getByRole("button", { name: "Copy link" }).click();
  const { hash } = new URL(await page.getByLabel("Link to this report").inputValue());
  expect(hash.length).toBeLessThan(8000);

  const elsewhere = await open(hash);
  const { bytes } = await downloadFrom(elsewhere.getByRole("button", { name: "Save report" }));
  expect(JSON.parse(bytes.toString())).toEqual(JSON.parse(stored));
  await elsewhere.reload();
  await elsewhere.getByText("From a link").first().waitFor();
  expect(await elsewhere.locator(".report").count()).toBe(1);

  const damaged = await open(encodeLink({ view: "benchmark", states: { report: "eJwAAA" } }));
  expect(await damaged.getByRole("alert").textContent()).toMatch(/report was not opened: it is damaged/);
});
