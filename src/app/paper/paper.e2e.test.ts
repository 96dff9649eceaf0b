// @tier ci

import { expect, test } from "vitest";
import { downloadFrom, expectAccessible, expectNoSidewaysScroll, useSite } from "../../testing/page.ts";
import { button, expectText } from "../../testing/solve-view.ts";
import { decodeLink, encodeLink } from "../link/codec.ts";

const open = useSite();
const until = (page, id, state) => page.waitForSelector(`[data-figure="${id}"][data-state="${state}"]`);
const saved = async (page, format) => {
  const { name, bytes } = await downloadFrom(button(page, `Save ${format}`));
  return { name, text: bytes.toString() };
};

test("the view opens on the runs; a figure is computed when it is opened, and saves as SVG and CSV", async () => {
  const page = await open("#paper");
  await expectText(page, "article h2", "Rough data: case (a) Figure 4 of the paper");
  await page.getByRole("button", { name: "Leading term" }).click();
  await until(page, "gamma-a", "complete");
  expect(await page.getByRole("navigation", { name: "Figures" }).getByRole("button").count()).toBe(9);
  expect(await page.locator(".panels .plot").count()).toBe(12);

  const svg = await saved(page, "SVG");
  expect(svg.name).toBe("gamma-a.svg");
  const root = await page.evaluate((text) => {
    const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
    return parsed.querySelector("parsererror")?.textContent ?? parsed.documentElement.tagName;
  }, svg.text);
  expect(root).toBe("svg");
  expect((await saved(page, "CSV")).text).toMatch(
    /^coarse,stepsPerWindow,update,quantity,z,value\r\neuler,10,I,gammaA,/,
  );
});

test("Table 1 stands beside the printed one, and takes a J of the reader's own", async () => {
  const page = await open(
    encodeLink({ view: "paper", states: { paper: { id: "limit", backend: "auto" } } }),
    { viewport: { width: 390, height: 800 }, colorScheme: "dark" },
  );
  await button(page, "Table 1").click();
  await until(page, "table1", "complete");
  expect(await page.locator(".notable").allTextContents()).toEqual([
    "0.0015740.00152 (+3.6%)",
    "7.977×10−57.77×10−5 (+2.7%)",
  ]);
  await expectAccessible(page);
  await expectNoSidewaysScroll(page);

  const field = page.getByLabel("Steps in a window, J");
  await field.fill("10, 1.5");
  await field.press("Enter");
  expect(await page.getByRole("alert").textContent()).toContain("whole number");
  await field.fill("10 15");
  await field.press("Enter");
  await page.getByRole("columnheader", { name: "J = 15" }).waitFor();
  await expect
    .poll(() => page.url())
    .toContain(
      encodeLink({
        view: "paper",
        states: { paper: { id: "table1", backend: "auto", stepsPerWindow: [10, 15] } },
      }),
    );
  await page.reload();
  await page.getByRole("columnheader", { name: "J = 15" }).waitFor();
  await button(page, "Reset").click();
  await page.getByRole("columnheader", { name: "J = 120" }).waitFor();
});

test("runs stream in, can be cancelled, and give way to another figure", async () => {
  const page = await open(
    encodeLink({ view: "paper", states: { paper: { id: "nonsmooth", backend: "cpu" } } }),
  );
  await page.getByText(/^[1-9]\d* of 36 runs/).waitFor();
  await button(page, "Cancel").click();
  await until(page, "nonsmooth", "cancelled");
  const csv = await saved(page, "CSV");
  expect(csv.name).toBe("nonsmooth-partial.csv");
  expect(csv.text).toMatch(/^euler,2,10,I,error,16,[\d.]+e-12\r$/m);
  expect(csv.text).not.toContain("lobatto2x2");

  await button(page, "Start again").click();
  await until(page, "nonsmooth", "running");
  await button(page, "Limit of large J").click();
  await until(page, "limit", "complete");
  expect(await page.locator(".panels .plot").count()).toBe(4);
});

test("asking for a GPU that is not there says so, and a panel still opens in Solve", async () => {
  const link = encodeLink({ view: "paper", states: { paper: { id: "lagged", backend: "gpu" } } });
  const page = await open(link);
  await until(page, "lagged", "failed");
  expect(await page.getByRole("alert").textContent()).toMatch(/WebGPU|GPU/);

  await page.getByRole("link", { name: "Open in Solve: Lobatto IIIC, BDF4, J = 40" }).click();
  await page.waitForSelector("[data-status]");
  const { view, states } = decodeLink(new URL(page.url()).hash);
  expect(view).toBe("solve");
  expect(states.solve.spec.parareal).toMatchObject({
    coarse: "lobatto2",
    order: 4,
    stepsPerWindow: 40,
    update: "lagged",
  });
});
