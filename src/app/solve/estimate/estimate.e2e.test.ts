// @tier ci

import { expect, test } from "vitest";
import { expectAccessible, useSite } from "../../../testing/page.ts";
import { button, decayLink, expectStatus, expectText, PLAIN, pixelsOf } from "../../../testing/solve-view.ts";

const open = useSite();

test("a cheap run's errors are estimated unasked and drawn, and the grid that is offered lowers them", async () => {
  const page = await open(decayLink({ grid: { elements: 16, scheme: "fd" } }), PLAIN);
  // The mode decays too slowly by the share (pi h)^2 / 12 of its rate, and its norm is exp(-0.987) / sqrt(2).
  await expectText(page, ".estimate-note", "mesh ≈ 8×10⁻⁴");
  await expect.poll(() => pixelsOf(page, ".convergence", "#2a9d6f")).toBeGreaterThan(100);
  await button(page, "Accuracy").click();
  await expectText(page, ".estimate-details", /Iterations after k = \d change less.*For 10⁻⁴: 48 elements/);
  // At the peak, that is 0.12% of the initial 1.
  await expectText(page, ".estimate-details", /shares of the range.*0\.12%.*For 0\.1%: 32 elements/);
  await expectAccessible(page);
  await button(page, "Use the grid for 0.0001").click();
  await expectText(page, ".estimate-note", "mesh ≈ 9×10⁻⁵");
});

test("ringing is flagged", async () => {
  const problem = { initial: "0", diffusion: 10, left: { value: "t > 0.9" } };
  const page = await open(decayLink({ problem, parareal: { order: 6 } }), PLAIN);
  await page.getByRole("button", { name: "Too coarse" }).click();
  await expectText(page, ".estimate-details", "BDF6 rings");
});

test("a costly estimate waits for a click", async () => {
  const grid = { elements: 1000, steps: 6000 };
  const page = await open(decayLink({ grid, parareal: { stepsPerWindow: 3000 } }), PLAIN);
  await expectStatus(page, "converged");
  await button(page, "Estimate the grid’s error").click();
  await expectText(page, ".estimate-note", "mesh ≈ 3×10⁻⁹");
});
