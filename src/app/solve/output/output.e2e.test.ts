// @tier ci

import { expect, test } from "vitest";
import { useSite } from "../../../testing/page.ts";
import {
  button,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  table,
  unfold,
} from "../../../testing/solve-view.ts";

const open = useSite();
const decay = (x, t) => Math.exp((-t * Math.PI ** 2) / 10) * Math.sin(Math.PI * x);
const worst = (rows, miss) => rows.reduce((most, row) => Math.max(most, Math.abs(miss(row))), 0);

test("a typed probe gives its curve at every step, its profile, and the solution unthinned", async () => {
  const page = await open(decayLink({ grid: { elements: 320, steps: 400 } }), PLAIN);
  await unfold(page, "Probes and downloads");
  await page.getByLabel("Probe at x").fill("2");
  await expectText(page, ".field-error", "2 lies outside the domain");
  await page.getByLabel("Probe at x").fill("0.123456");
  await page.getByLabel("Probe at t").fill("1/3");
  await expectStatus(page, "converged");
  await expectText(page, ".probe figcaption", "x = 0.12");

  const curve = await table(page, "Probes");
  expect(curve).toHaveLength(401);
  expect(worst(curve, (row) => row["u(x=0.123456)"] - decay(0.123456, row.t))).toBeLessThan(2e-5);
  const profile = await table(page, "Snapshots");
  expect(profile).toHaveLength(321);
  expect(worst(profile, ({ x, u }) => u - decay(x, 1 / 3))).toBeLessThan(2e-5);
  const whole = await table(page, "Full solution");
  expect(whole).toHaveLength(321 * 401);
  expect(worst(whole, ({ t, x, u }) => u - decay(x, t))).toBeLessThan(2e-5);
});

test("listed places and times go into the spec, and a time outside the run is explained", async () => {
  const page = await open(decayLink(), PLAIN);
  await unfold(page, "Probes and downloads");
  await page.getByText("Several places").click();
  await page.getByLabel("Listed places").pressSequentially("0.25, 1/2");
  await page.getByLabel("Listed times").fill("0.5, 7");
  await expectText(page, ".field-error", "7 lies outside the run");
  await page.getByLabel("Listed times").fill("0.5, 0.7");
  await expectText(page, ".downloads", "2 listed times");
  expect(Object.keys((await table(page, "Probes"))[0])).toEqual(["t", "u(x=0.25)", "u(x=0.5)"]);
  expect(new Set((await table(page, "Snapshots")).map(({ t }) => t))).toEqual(new Set([0.5, 0.7]));
  await page.reload();
  await unfold(page, "Probes and downloads");
  expect(await page.getByLabel("Listed places").inputValue()).toBe("0.25, 1/2");
});

test("one click on the warning of a thin source makes the answer right", async () => {
  // A source of total 1 at the middle of a rod with cold ends: the steady peak is 1/4.
  const source = "(abs(x - 0.5) < 0.0005)/0.001";
  const problem = { initial: "0", diffusion: "1", endTime: 3, source, exact: undefined };
  const page = await open(decayLink({ problem }), PLAIN);
  await expectText(page, ".notices", /Source.*near x = 0\.5.*“Sampling”/);
  await button(page, "Use averages").click();
  await expect.poll(() => page.locator(".notice").count()).toBe(0);
  await expectStatus(page, "converged");
  expect((await table(page, "End state"))[32].u).toBeCloseTo(0.25, 3);
});

test("a long download shows its progress, and can be cancelled", async () => {
  const page = await open(decayLink({ grid: { elements: 8000, steps: 500 } }), PLAIN);
  await expectStatus(page, "converged");
  await unfold(page, "Probes and downloads");
  await button(page, "Full solution").click();
  await page.getByRole("progressbar", { name: "Writing parareal-full-solution.csv" }).waitFor();
  await page.locator(".downloads").getByRole("button", { name: "Cancel" }).dispatchEvent("click");
  expect(await table(page, "End state")).toHaveLength(8001);
});
