// @tier ci

import { expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { downloadFrom, expectAccessible, useSite } from "../../testing/page.ts";
import { coloursAt, fieldSpot, planeLink } from "../../testing/plane-view.ts";
import {
  button,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  table,
  unfold,
} from "../../testing/solve-view.ts";

const open = useSite();
/** Nothing moves, so the end state is what was painted. */
const STILL = {
  problem: {
    domain: [
      [0, 10],
      [10, 20],
    ],
    periodic: true,
    endTime: 1,
    diffusion: 0,
    species: { u: { initial: 0 }, v: { initial: 0 } },
  },
  grid: { elements: 10, steps: 4 },
  parareal: { stepsPerWindow: 2 },
};

async function savedSpec(page) {
  await unfold(page, "Share, open and save");
  return JSON.parse((await downloadFrom(button(page, "Save spec"))).bytes);
}

test("paint shows at once, can be undone, and is kept in the link and in the saved spec", async () => {
  const page = await open(planeLink(STILL, { cursor: { species: 1 } }), PLAIN);
  await expectStatus(page, "converged");
  await button(page, "Paint").click();
  await page.getByLabel("Value, typed").fill("7");
  await page.getByLabel("Size").focus();
  await page.mouse.move(...(await fieldSpot(page, 0.2, 0.8)));
  await page.mouse.down();
  await page.mouse.move(...(await fieldSpot(page, 0.6, 0.8)), { steps: 6 });
  const [wet, bare] = await coloursAt(page, [
    await fieldSpot(page, 0.3, 0.8),
    await fieldSpot(page, 0.3, 0.2),
  ]);
  expect(wet[0] - bare[0]).toBeGreaterThan(200);
  await page.mouse.up();
  await page.mouse.click(...(await fieldSpot(page, 0.5, 0.3)));
  for (const name of ["Undo", "Clear", "Undo"]) await button(page, name).click();
  await expectAccessible(page);

  await page.reload();
  await expectStatus(page, "converged");
  const nodes = await table(page, "End state");
  expect(nodes.filter(({ u, v }) => u !== 0 || v > 0.1).map(({ x, y, v }) => [x, y, v])).toEqual(
    [2, 3, 4, 5, 6].map((x) => [x, 18, expect.closeTo(7, 9)]),
  );
  const { species } = await solve(await savedSpec(page), { backend: "cpu", threads: 1 });
  expect(nodes.map(({ v }) => v)).toEqual(species.v.map((value) => expect.closeTo(value, 12)));
});

test("a finger paints, and does not scroll the page", async () => {
  const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
  const page = await open(planeLink(STILL), { ...PLAIN, ...phone });
  await expectStatus(page, "converged");
  await button(page, "Paint").tap();
  const scrolled = await page.evaluate(() => scrollY);
  const session = await page.context().newCDPSession(page);
  for (const up of [0.4, 0.55, 0.7, 0.9]) {
    const [x, y] = await fieldSpot(page, 0.5, up);
    await session.send("Input.dispatchTouchEvent", {
      type: up === 0.4 ? "touchStart" : "touchMove",
      touchPoints: [{ x, y }],
    });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  expect(await page.evaluate(() => scrollY)).toBe(scrolled);
  await expectText(page, ".equation", "under paint");
  const [{ points }] = (await savedSpec(page)).problem.species.u.paint;
  expect(points.flat()).toEqual([5, 14, 5, 19].map((value) => expect.closeTo(value, 1)));
});

test("the form makes a plane of a line, explains the term that it cannot take, and edits its sides", async () => {
  const small = { problem: { advection: "2" }, grid: { steps: 8 }, parareal: { stepsPerWindow: 4 } };
  const page = await open(decayLink(small), PLAIN);
  await expectStatus(page, "converged");
  await unfold(page, "Edit the equation");
  await unfold(page, "Advanced");
  await page.getByRole("radio", { name: "Plane" }).check();
  await expectText(page, ".problem .field-error", "a plane takes no advection");
  await page.getByLabel("Elements in x").fill("8");
  await page.getByLabel("Elements in y").fill("4");
  await page.getByLabel("y to").fill("2");
  await page.getByLabel("Top side").selectOption("Dirichlet");
  await page.getByRole("group", { name: "Top boundary" }).getByRole("textbox").fill("x + t");
  await page.getByLabel("Advection").fill("");
  await page.locator(".filmstrip").waitFor();
  await expectStatus(page, "converged");
  await expectText(page, ".equation", /uyy.*uy\(x,0,t\)=0u\(x,2,t\)=x\+t/);
  const nodes = await table(page, "End state");
  expect(nodes).toHaveLength(9 * 5);
  expect(nodes.find(({ x, y }) => x === 0.5 && y === 2).u).toBeCloseTo(1.5, 12);
  await expectAccessible(page);

  await page.getByLabel("Periodic").selectOption("Bottom to top");
  await expectText(page, ".equation", "u(x,0,t)=u(x,2,t)");
  expect(await page.getByLabel("Top side").count()).toBe(0);
  await page.getByRole("radio", { name: "Line" }).check();
  await page.locator(".profile").waitFor();
});
