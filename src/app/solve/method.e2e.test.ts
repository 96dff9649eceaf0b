// @tier ci

import { expect, test } from "vitest";
import { useSite } from "../../testing/page.ts";
import { button, decayLink, expectStatus, PLAIN, unfold } from "../../testing/solve-view.ts";

const open = useSite();

test("a link's own R(s) and schedule are shown, and outlast an edit and a reload", async () => {
  const schedule = [
    { until: 0.1, steps: 32 },
    { until: 0.3, steps: 32 },
    { until: 0.6, steps: 32 },
    { until: 1, steps: 32 },
  ];
  const coarse = { numerator: [6, -2], denominator: [6, 4, 1] };
  const page = await open(decayLink({ grid: { schedule }, parareal: { coarse } }), PLAIN);
  await expectStatus(page, "converged");
  const link = page.url();
  await unfold(page, "Edit the equation");
  await page.getByLabel("Diffusion").fill("0.2");
  await expect.poll(() => page.url()).not.toBe(link);
  await page.reload();
  await expectStatus(page, "converged");
  await page.getByText("R(s) = (6 - 2 s) / (6 + 4 s + s^2)").waitFor();
  await page.getByText("schedule has 4 windows, with 128 steps").waitFor();

  await button(page, "Use equal steps").click();
  await page.getByText("8 × 16 steps").waitFor();
  await page.getByLabel("Coarse propagator").selectOption("euler");
  await expect.poll(() => page.getByText("Your own R(s)").count()).toBe(0);
});
