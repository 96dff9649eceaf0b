// @tier ci

import { interpolateInferno } from "d3-scale-chromatic";
import { expect, test } from "vitest";
import { downloadFrom, expectAccessible, expectNoSidewaysScroll, useSite } from "../../testing/page.ts";
import { coloursAt, fieldSpot, planeLink, threadArea } from "../../testing/plane-view.ts";
import { button, expectStatus, expectText, PLAIN, table, unfold } from "../../testing/solve-view.ts";

const open = useSite();
const SQUARE = [
  [0, 1],
  [0, 1],
];
const SIDE = { value: "x + 2y + 3t" };
/** The scheme is exact on u = x + 2y + 3t, which runs from 0 to 6. */
const RAMP = {
  problem: {
    domain: SQUARE,
    endTime: 1,
    initial: "x + 2y",
    source: 3,
    left: SIDE,
    right: SIDE,
    bottom: SIDE,
    top: SIDE,
  },
  grid: { elements: [6, 4], steps: 8 },
  parareal: { stepsPerWindow: 2 },
};
const HEAT = {
  problem: { domain: SQUARE, endTime: 1, diffusion: 0.05, initial: "x < 0.5", source: "y sin(9t)" },
  grid: { elements: 8, steps: 72 },
  parareal: { stepsPerWindow: 6, tolerance: 1e-8 },
};

const SHADES = Array.from({ length: 256 }, (_, shade) =>
  [1, 3, 5].map((at) => Number.parseInt(interpolateInferno(shade / 255).slice(at, at + 2), 16)),
);
const shadeOf = (colour) => {
  const distances = SHADES.map((shade) => Math.hypot(...shade.map((channel, i) => channel - colour[i])));
  return distances.indexOf(Math.min(...distances));
};

/** How far the large picture's colours are from those of the ramp at time `t`, in shades of 255. */
async function rampMisfit(page, t) {
  const places = [0.05, 0.55, 0.93].flatMap((x) => [0.08, 0.37, 0.9].map((y) => [x, y]));
  const colours = await coloursAt(page, await Promise.all(places.map(([x, y]) => fieldSpot(page, x, y))));
  return Math.max(
    ...places.map(([x, y], i) => Math.abs(shadeOf(colours[i]) - (255 * (x + 2 * y + 3 * t)) / 6)),
  );
}

/** Runs in the page. The adapter passes for hardware, since software is not asked to draw. */
function keepDevice() {
  Object.defineProperty(GPUAdapter.prototype, "info", { value: {} });
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    globalThis.device = await requestDevice.apply(this, args);
    return globalThis.device;
  };
}

test("the GPU draws the field between nodes and frames, and a 2D canvas does once the device is lost", async () => {
  const page = await open("#theory", { ...PLAIN, webgpu: "presenting" });
  await page.evaluate(keepDevice);
  await page.goto(page.url().replace(/#.*/, planeLink(RAMP, { cursor: { t: 0.3 } })));
  await expectStatus(page, "converged");
  await expect.poll(() => page.locator("[data-painter=gpu]").count(), { timeout: 60_000 }).toBe(4);
  await expect.poll(() => rampMisfit(page, 0.3), { timeout: 30_000 }).toBeLessThan(3);
  const { bytes } = await downloadFrom(button(page, "Save as PNG: Solution"));
  // Without the field, its labels and bar would take a few kilobytes.
  expect(bytes.length).toBeGreaterThan(20_000);

  await page.evaluate(() => globalThis.device.destroy());
  await expect.poll(() => page.locator("[data-painter=canvas]").count()).toBe(4);
  await page.getByRole("slider", { name: "Time" }).fill("170");
  await expect.poll(() => rampMisfit(page, 0.85), { timeout: 30_000 }).toBeLessThan(3);
});

test("a software adapter leaves the drawing to a 2D canvas", async () => {
  const page = await open(planeLink(RAMP, { cursor: { t: 1 } }), { ...PLAIN, webgpu: true });
  await expectStatus(page, "converged");
  await expect.poll(() => rampMisfit(page, 1), { timeout: 30_000 }).toBeLessThan(3);
  await page.mouse.click(...(await fieldSpot(page, 0.5, 0.25)));
  await expectText(page, ".film .readout", "u = 4\nx = 0.5, y = 0.25");
  await page.keyboard.press("Shift+ArrowUp");
  await expectText(page, ".probe figcaption", "(0.5, 0.25)");
});

test("the fields are saved as CSV and as .npy, at the end and at the time where the film is paused", async () => {
  const page = await open(planeLink(RAMP), PLAIN);
  await expectStatus(page, "converged");
  await page.getByRole("slider", { name: "Time" }).fill("50");
  await unfold(page, "Probes and downloads");
  const rampAt = (t) =>
    Array.from({ length: 35 }, (_, node) =>
      expect.closeTo((node % 7) / 6 + Math.floor(node / 7) / 2 + 3 * t, 9),
    );
  for (const [name, shape, t] of [
    ["End state", "(5, 7,)", 1],
    ["Snapshots", "(1, 5, 7,)", 0.25],
  ]) {
    const { bytes } = await downloadFrom(button(page, `${name} as .npy`));
    const start = 10 + bytes.readUInt16LE(8);
    expect(bytes.toString("latin1", 0, start)).toContain(`'shape': ${shape}`);
    expect([...new Float64Array(new Uint8Array(bytes.subarray(start)).buffer)]).toEqual(rampAt(t));
  }
  expect((await table(page, "End state")).map(({ u }) => u)).toEqual(rampAt(1));
});

test("the seams close from one iteration to the next, on a phone too", async () => {
  const page = await open(planeLink(HEAT), { ...PLAIN, viewport: { width: 390, height: 844 } });
  await expectStatus(page, "converged");
  await expectText(page, ".seams", "closed");
  expect(await threadArea(page)).toBe(0);
  const areas = [];
  for (const k of [1, 2, 4]) {
    await page.getByRole("slider", { name: "Iteration" }).fill(String(k));
    await expectText(page, ".film figcaption", `k = ${k}`);
    areas.push(await threadArea(page));
  }
  expect([areas[0] > areas[1], areas[1] > areas[2], areas[2] > 0], String(areas)).toEqual([true, true, true]);
  const [[, bottom], [, top]] = [await fieldSpot(page, 0, 0), await fieldSpot(page, 0, 1)];
  expect(bottom - top).toBeGreaterThanOrEqual(0.4 * 844);
  await button(page, "Play the film").waitFor();
  await expectNoSidewaysScroll(page);
  await expectAccessible(page);
});

test("the film plays without shifting the page, and a link keeps its pause", async () => {
  const page = await open(planeLink(HEAT, { cursor: { k: 1 } }), { viewport: { width: 1280, height: 720 } });
  await expectStatus(page, "converged");
  const time = page.getByRole("slider", { name: "Time" });
  const played = async () => {
    const before = await time.inputValue();
    await expect
      .poll(async () => Math.abs((await time.inputValue()) - before), { timeout: 30_000 })
      .toBeGreaterThan(20);
  };
  await played();
  await page.evaluate(() => {
    globalThis.shifts = [];
    new PerformanceObserver((list) => shifts.push(...list.getEntries())).observe({ type: "layout-shift" });
  });
  await played();
  expect(await page.evaluate(() => shifts.length)).toBe(0);

  await button(page, "Pause the film").click();
  const paused = await time.inputValue();
  await page.reload();
  await button(page, "Play the film").waitFor();
  expect(await time.inputValue()).toBe(paused);
  await button(page, "Full screen: Filmstrip").click();
  await expect
    .poll(async () => (await page.locator(".filmstrip .fields").boundingBox()).height)
    .toBeGreaterThan(570);
});
