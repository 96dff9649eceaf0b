// @tier slow

import { expect, test } from "vitest";
import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import { downloadFrom, useSite } from "../../testing/page.ts";
import caseA from "../../testing/reference/runs/paper-a-lobatto2-II-bdf2-j10.json";
import {
  choosePreset,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  pixelsOf,
  spot,
  table,
  unfold,
} from "../../testing/solve-view.ts";

const open = useSite();

test("one click sets update I beside II on case (a), on the GPU", async () => {
  const page = await open(decayLink(), { ...PLAIN, webgpu: true });
  await expectStatus(page, "converged");
  await page.getByRole("button", { name: "The paper’s case (a)" }).click();
  await page.waitForSelector('.solve:has([data-status="running"]) .convergence:has-text("error, update I")');
  await expectStatus(page, "converged");
  expect(await page.locator("[data-status]").getAttribute("data-backend")).toBe("gpu");
  const history = await table(page, "History");
  expect(history.length).toBeGreaterThan(6);
  for (const { k, error } of history) {
    expect(Math.abs(error - caseA.errors[k])).toBeLessThan(0.02 * caseA.errors[k] + 1e-11 * caseA.scale);
  }
  for (const update of ["I", "II"])
    expect(await pixelsOf(page, ".convergence", UPDATE_COLOURS[update])).toBeGreaterThan(300);
});

test("after rapid edits, with slow runs among them, the last one's result stands", async () => {
  const page = await open(decayLink(), PLAIN);
  await unfold(page, "Edit the equation");
  await unfold(page, "Advanced");
  // Each slow run is under way when the next edit comes.
  for (const [height, elements] of [
    [2, 64],
    [3, 60_000],
    [4, 64],
    [5, 50_000],
    [6, 64],
    [7, 32],
  ]) {
    await page.getByLabel("Elements", { exact: true }).fill(String(elements));
    await page.getByLabel("Initial state u").fill(`${height}sin(pi x)`);
    if (elements > 64) await expectText(page, ".status-bar", /Stepping|Iteration|Converged/);
  }
  // The one worker takes runs in turn, so every earlier run has ended by now.
  await expectStatus(page, "converged");
  expect(await table(page, "End state")).toHaveLength(33);
  expect(Math.max(...(await table(page, "End state")).map(({ u }) => u))).toBeCloseTo(
    7 * Math.exp(-(Math.PI ** 2) / 10),
    2,
  );
});

test("errors of exactly zero, a single point and a diverging run all plot", async () => {
  const cases = [
    [{ problem: { initial: "0", exact: "0" } }, "converged", "II"],
    [{ parareal: { stepsPerWindow: 128 } }, "converged", "II"],
    [{ grid: { elements: 2 }, parareal: { maxIterations: 0 } }, "max-iterations", "II"],
    [
      {
        problem: { initial: "1e200(x < 0.5)" },
        grid: { steps: 512 },
        parareal: { update: "lagged", stepsPerWindow: 8 },
      },
      "diverged",
      "lagged",
    ],
  ];
  for (const [change, status, update] of cases) {
    const page = await open(decayLink(change), PLAIN);
    await expectStatus(page, status);
    await expect.poll(() => pixelsOf(page, ".convergence", UPDATE_COLOURS[update])).toBeGreaterThan(10);
    await page.mouse.move(...(await spot(page, ".map-values", 0.5, 0.5)));
    await expectText(page, ".readout", /^u = −?\d/);
  }
});

test("every picture saves as a PNG at the screen's density", async () => {
  const page = await open(decayLink(), { ...PLAIN, deviceScaleFactor: 2 });
  await expectStatus(page, "converged");
  const names = [];
  for (const plot of await page.locator(".plot").all()) {
    await plot.hover();
    const { name, bytes } = await downloadFrom(plot.getByRole("button", { name: "Save as PNG" }));
    names.push(name);
    expect(bytes.subarray(1, 4).toString()).toBe("PNG");
    expect(bytes.readUInt32BE(16)).toBeGreaterThan(2 * (await plot.boundingBox()).width);
    expect(bytes.length).toBeGreaterThan(20_000);
  }
  expect(names).toEqual(
    ["solution", "profile", "error", "probe", "convergence", "race"].map((name) => `parareal-${name}.png`),
  );
});

test("a costly run asks first, shows progress and can be cancelled", async () => {
  const page = await open(decayLink(), PLAIN);
  await choosePreset(page, "long-run");
  await expectStatus(page, "waiting");
  await page.getByRole("button", { name: "Run it" }).click();
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expectStatus(page, "cancelled");
  await page.getByRole("button", { name: "Run again" }).click();
  await expectStatus(page, "running");
  // The one worker must be free for this to finish.
  await choosePreset(page, "allen-cahn");
  await expectStatus(page, "converged");
});
