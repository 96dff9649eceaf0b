// @tier ci

import { expect, test } from "vitest";
import { downloadFrom, useSite } from "../../testing/page.ts";
import {
  button,
  DECAY,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  table,
  unfold,
} from "../../testing/solve-view.ts";
import { encodeLink } from "../link/codec.ts";

const open = useSite();

const linkTo = (spec) => encodeLink({ view: "solve", states: { solve: { spec } } });
const saved = async (page, name) => JSON.parse((await downloadFrom(button(page, name))).bytes.toString());

async function expectNoGaps(page) {
  for (const fold of ["Edit the equation", "Advanced", "Probes and downloads"]) await unfold(page, fold);
  await button(page, "End state").waitFor();
  expect(await page.locator("body").innerText()).not.toMatch(/undefined|NaN/);
}

test("a link with a problem alone runs, says what was chosen, and stays as it was given", async () => {
  const page = await open(linkTo({ problem: DECAY.problem }), PLAIN);
  await expectStatus(page, "converged");
  await expectText(page, ".notices", /Took \d+ .*adaptive steps in sequence/);
  await expectNoGaps(page);
  const end = await table(page, "End state");
  for (const { x, u } of end) expect(u).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2) * Math.sin(Math.PI * x), 2);

  expect((await saved(page, "Save the chosen grid")).grid.elements).toBe(end.length - 1);
  await page.getByLabel("Diffusion").fill("0.2");
  await page.reload();
  await unfold(page, "Share, open and save");
  expect(Object.keys(await saved(page, "Save spec"))).toEqual(["version", "problem"]);
});

test("a field of the grid that is cleared is chosen", async () => {
  const page = await open(decayLink({}, { compare: true }), PLAIN);
  await unfold(page, "Advanced");
  await page.getByLabel("Time steps").fill("");
  await page.getByLabel("Grid tolerance").fill("2e-3");
  await expectText(page, ".notices", /Took 64 elements .* by parareal .* tolerance of 2e-3/);
  await page.locator(".race-plot").waitFor();
  await expectNoGaps(page);

  await page.getByLabel("Steps a window, J").fill("");
  await page.getByLabel("Elements", { exact: true }).fill("");
  await expectText(page, ".notices", /in sequence/);
  expect(await page.locator(".race-plot").count()).toBe(0);

  await button(page, "Leave the whole grid to the solver").click();
  await unfold(page, "Share, open and save");
  const { grid, parareal } = await saved(page, "Save spec");
  expect([grid, parareal]).toEqual([{ tolerance: "2e-3" }, undefined]);
});

test("a plane with no grid shows its film", async () => {
  const domain = [
    [0, 1],
    [0, 1],
  ];
  const problem = { domain, endTime: 0.05, initial: "sin(pi*x)*sin(pi*y)" };
  const page = await open(linkTo({ problem, grid: { tolerance: 0.01 } }), PLAIN);
  await expectText(page, ".notices", /Took \d+ x \d+ elements/);
  await page.locator(".film canvas").first().waitFor();
  await expectNoGaps(page);
});
