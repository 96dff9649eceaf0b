// @tier ci

import { expect, test } from "vitest";
import { useSite } from "../../testing/page.ts";
import {
  button,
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
const RATE = Math.PI ** 2 / 10;

async function editing(fold, hash = decayLink()) {
  const page = await open(hash, PLAIN);
  await unfold(page, "Edit the equation");
  await page.getByText(fold).waitFor();
  await unfold(page, fold);
  return page;
}

test("a species is added, renamed, pictured, saved and removed", async () => {
  const page = await editing("Add or rename species");
  await button(page, "Add a species").click();
  await page.getByLabel("Diffusion").fill("0.1");
  await page.getByLabel("Reaction").fill("2u");
  await page.getByLabel("Name of the unknown").fill("sin");
  await expectText(page, ".field-error", "Still v: sin is a function");
  await page.getByLabel("Name of the unknown").fill("ash");
  await page.getByRole("group", { name: "Equation of" }).getByLabel("u", { exact: true }).check();
  await page.getByLabel("Name of the unknown").fill("fuel");
  await expectStatus(page, "converged");
  await expectText(page, ".equation", "fuelt=0.1fuelxxasht=0.1ashxx+2fuel");

  // The source has the shape of the mode, so ash = 2 t fuel.
  const fuel = (x, t) => Math.exp(-RATE * t) * Math.sin(Math.PI * x);
  const rows = [...(await table(page, "Solution")), ...(await table(page, "End state"))];
  const misses = rows.flatMap(({ t = 1, x, ...row }) => [
    row.fuel - fuel(x, t),
    row.ash - 2 * t * fuel(x, t),
  ]);
  expect(Math.max(...misses.map(Math.abs))).toBeLessThan(1e-3);

  await page.getByRole("group", { name: "Species shown" }).getByLabel("ash").check();
  await page.mouse.move(...(await spot(page, ".map-values", 0.75, 0.5)));
  const [, shown] = /^ash = (\d\.\d+)/.exec(await page.locator(".readout").textContent());
  expect(Number(shown)).toBeCloseTo(1.5 * fuel(0.5, 0.75), 2);
  expect(await page.locator(".probe [role=img]").getAttribute("aria-label")).toContain("ash against");

  await button(page, "Remove ash").click();
  await expectStatus(page, "converged");
  expect(Object.keys((await table(page, "End state"))[0])).toEqual(["x", "fuel"]);
});

test("a sphere with a capacity cools as it should, and a ring carries a wave round", async () => {
  const page = await editing("Capacity, flux");
  await page.getByLabel("Geometry").selectOption("sphere");
  await page.getByLabel("Capacity C").fill("2");
  await page.getByLabel("Initial state u").fill("x > 0 ? sin(pi x)/(pi x) : 1");
  await expectStatus(page, "converged");
  expect(await page.getByLabel("Left end").count()).toBe(0);
  expect((await table(page, "End state"))[0].u).toBeCloseTo(Math.exp(-RATE / 2), 2);

  await page.getByLabel("Geometry").selectOption("ring");
  await page.getByLabel("Initial state u").fill("sin(2pi x)");
  await page.getByLabel("Flux F").fill("u/2");
  await expectStatus(page, "converged");
  for (const { x, u } of await table(page, "End state"))
    expect(u).toBeCloseTo(Math.exp(-2 * RATE) * Math.sin(2 * Math.PI * (x - 0.25)), 2);
});

test("an uneven mesh is drawn at its true x", async () => {
  const problem = { initial: "x > 0.25", diffusion: "1e-12", right: { value: 1 } };
  const page = await editing("Capacity, flux", decayLink({ problem, grid: { scheme: "fd" } }));
  await page.getByLabel("Mesh nodes").fill("s^2");
  await expectStatus(page, "converged");
  expect((await table(page, "End state"))[32].x).toBe(0.25);
  // The lightest and darkest colours of Inferno. Half the nodes lie in the dark quarter.
  const [light, dark] = await Promise.all(
    ["#fcffa4", "#000004"].map((colour) => pixelsOf(page, ".map-values", colour)),
  );
  expect(light / (light + dark)).toBeCloseTo(0.75, 1);
});

test("the axes take the user's names, and a long time in seconds reads in days", async () => {
  const page = await open(decayLink({ problem: { endTime: 864000, diffusion: "1e-7" } }), PLAIN);
  await unfold(page, "Names and units");
  await page.getByLabel("Time axis").fill("age (s)");
  await page.getByLabel("x axis").fill("depth [m]");
  await expectText(page, ".profile figcaption", /t = 6(\.0\d)? days/);
  expect(await page.locator(".map-values [role=img]").getAttribute("aria-label")).toContain(
    "depth (m) against age (days)",
  );
});
