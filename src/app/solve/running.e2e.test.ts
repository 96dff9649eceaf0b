import { expect, test } from "vitest";
import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import { useSite } from "../../testing/page.ts";
import caseA from "../../testing/reference/runs/paper-a-lobatto2-II-bdf2-j10.json";
import {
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
const backend = (page) => page.locator("[data-status]").getAttribute("data-backend");
const peak = async (page) => Math.max(...(await table(page, "End state")).map(({ u }) => u));
const DECAYED = Math.exp(-(Math.PI ** 2) / 10);

test("on load the default problem converges on the GPU, and one click sets update I beside II on case (a)", async () => {
  const page = await open("", { webgpu: true, reducedMotion: "reduce" });
  await expectStatus(page, "converged");
  expect(await backend(page)).toBe("gpu");
  await expectText(page, ".badge", /GPU .+ · .+ · double precision/);
  expect((await table(page, "History")).at(-1).error).toBeLessThan(1e-10);
  expect(await page.locator(".plot").count()).toBe(5);
  expect(await page.locator(".stage").evaluate((stage) => stage.scrollHeight - stage.clientHeight)).toBe(0);

  await page.getByRole("button", { name: "The paper’s case (a)" }).click();
  await page.waitForSelector('.solve:has([data-status="running"]) .convergence:has-text("error, update I")');
  await expectStatus(page, "converged");
  expect(await backend(page)).toBe("gpu");
  const history = await table(page, "History");
  expect(history.length).toBeGreaterThan(6);
  for (const { k, error } of history) {
    expect(Math.abs(error - caseA.errors[k])).toBeLessThan(0.02 * caseA.errors[k] + 1e-11 * caseA.scale);
  }
  for (const update of ["I", "II"])
    expect(await pixelsOf(page, ".convergence", UPDATE_COLOURS[update])).toBeGreaterThan(300);
});

test("without WebGPU it converges on the CPU and says why, and presets load", async () => {
  const page = await open("", PLAIN);
  await expectStatus(page, "converged");
  expect(await backend(page)).toBe("cpu");
  await expectText(page, ".badge", /CPU.*WebGPU/);
  await page.locator(".badge").click();
  expect(await page.getByText("To get WebGPU").isVisible()).toBe(true);

  await page.getByLabel("Problem").selectOption("fisher-front");
  await expectStatus(page, "converged");
  await expectText(page, ".convergence .legend", "discretisation error");
  for (const { x, u } of await table(page, "End state"))
    expect(u).toBeCloseTo((1 + Math.exp(x / 6 ** 0.5 - 50 / 6)) ** -2, 2);

  await unfold(page, "Advanced");
  await page.getByLabel("Backend").selectOption("gpu");
  await expectStatus(page, "error");
  await expectText(page, ".notice.error", "WebGPU");
});

test("a typed equation is typeset and solved, and its parameter gets a slider", async () => {
  const page = await open(decayLink(), PLAIN);
  await unfold(page, "Edit the equation");
  await page.getByLabel("Parameters").fill("lambda = 0.5");
  await page.getByLabel("Reaction").pressSequentially("-lambda u");
  await expectStatus(page, "converged");
  await expectText(page, ".equation", "ut=0.1uxx−λu");
  expect(await peak(page)).toBeCloseTo(DECAYED * Math.exp(-0.5), 3);

  await page.getByRole("slider", { name: "lambda" }).press("End");
  await expectStatus(page, "converged");
  expect(await page.getByLabel("Parameters").inputValue()).toBe("lambda = 5");
  expect(await peak(page)).toBeCloseTo(DECAYED * Math.exp(-5), 4);
});

test("a bad formula is explained beside its field, and the last good result stays", async () => {
  const page = await open(decayLink(), PLAIN);
  await expectStatus(page, "converged");
  await unfold(page, "Edit the equation");
  const cases = [
    ["Source", "2sinn(x)", "Did you mean sin?", "0"],
    ["Diffusion", "x - 0.5", "positive", "0.1"],
    ["End time", "1,5", "decimal comma", "1"],
  ];
  for (const [label, bad, message, good] of cases) {
    const field = page.getByLabel(label);
    await field.fill(bad);
    await expectStatus(page, "error");
    expect(await field.getAttribute("aria-invalid")).toBe("true");
    await expectText(page, `[id="${await field.getAttribute("aria-describedby")}"]`, message);
    await page.mouse.move(...(await spot(page, ".map-values", 0.999, 0.5)));
    await expectText(page, ".readout", `u = ${DECAYED.toFixed(4).slice(0, -1)}`);
    await field.fill(good);
    await expectStatus(page, "converged");
  }
});

test("a costly run asks first, shows progress and can be cancelled", async () => {
  const page = await open(decayLink(), PLAIN);
  await page.getByLabel("Problem").selectOption("long-run");
  await expectStatus(page, "waiting");
  await page.getByRole("button", { name: "Run it" }).click();
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expectStatus(page, "cancelled");
  await page.getByRole("button", { name: "Run again" }).click();
  await expectStatus(page, "running");
  // The one worker must be free for this to finish.
  await page.getByLabel("Problem").selectOption("allen-cahn");
  await expectStatus(page, "converged");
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
  expect(await peak(page)).toBeCloseTo(7 * DECAYED, 2);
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

test("a blow-up is reported with its time", async () => {
  const page = await open(decayLink({ problem: { initial: "50sin(pi x)", reaction: "u^2" } }), PLAIN);
  await expectStatus(page, "error");
  await expectText(page, ".notice.error", /blow.*t = 0\.0/i);
});
