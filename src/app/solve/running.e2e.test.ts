import { expect, test } from "vitest";
import { useSite } from "../../testing/page.ts";
import {
  button,
  choosePreset,
  decayLink,
  expectStatus,
  expectText,
  PLAIN,
  spot,
  table,
  unfold,
} from "../../testing/solve-view.ts";

const open = useSite();
const openStrict = useSite({ "Content-Security-Policy": "script-src 'self'" });
const backend = (page) => page.locator("[data-status]").getAttribute("data-backend");
const peak = async (page) => Math.max(...(await table(page, "End state")).map(({ u }) => u));
const DECAYED = Math.exp(-(Math.PI ** 2) / 10);

test("on load the default problem converges on the GPU", async () => {
  const page = await open("", { webgpu: true, reducedMotion: "reduce" });
  await expectStatus(page, "converged");
  await button(page, "Skip the tour").click();
  expect(await backend(page)).toBe("gpu");
  await expectText(page, ".badge", /GPU .+ · .+ · double precision/);
  expect((await table(page, "History")).at(-1).error).toBeLessThan(1e-10);
  expect(await page.locator(".plot").count()).toBe(6);
  expect(await page.locator(".stage").evaluate((stage) => stage.scrollHeight - stage.clientHeight)).toBe(0);
});

test("without WebGPU it converges on the CPU and says why, and presets load", async () => {
  const page = await open("", PLAIN);
  await expectStatus(page, "converged");
  expect(await backend(page)).toBe("cpu");
  await expectText(page, ".badge", /CPU.*WebGPU/);
  await page.locator(".badge").click();
  expect(await page.getByText("To get WebGPU").isVisible()).toBe(true);

  await choosePreset(page, "fisher-front");
  await expectStatus(page, "converged");
  await expectText(page, ".convergence .legend", "discretisation error");
  for (const { x, u } of await table(page, "End state"))
    expect(u).toBeCloseTo((1 + Math.exp(x / 6 ** 0.5 - 50 / 6)) ** -2, 2);

  await unfold(page, "Advanced");
  await page.getByLabel("Backend").selectOption("gpu");
  await expectStatus(page, "error");
  await expectText(page, ".notice.error", "WebGPU");
});

test.each([
  ["cpu", false],
  ["gpu", true],
])("under script-src 'self' it converges on the %s", async (expected, webgpu) => {
  const link = decayLink({ problem: { reaction: "-u", source: "0.01x sin(t) sin(pi x)" } });
  // The engine asks once whether it may generate code, and the browser logs its refusal.
  const page = await openStrict(link, { ...PLAIN, webgpu, tolerated: /Content Security Policy/ });
  await expectStatus(page, "converged");
  expect((await page.request.get(page.url())).headers()["content-security-policy"]).toBe("script-src 'self'");
  expect(await backend(page)).toBe(expected);
  expect(await peak(page)).toBeCloseTo(DECAYED / Math.E, 2);
});

test("FCF makes two windows exact an iteration, and its sweeps are counted twice", async () => {
  const page = await open(decayLink({ parareal: { coarse: "euler", stepsPerWindow: 4 } }), PLAIN);
  await unfold(page, "Advanced");
  await page.getByLabel("Relaxation").selectOption("FCF");
  await page.getByLabel("Coarse steps").fill("2");
  await expectStatus(page, "converged");
  const iterations = (await table(page, "History")).length - 1;
  await expectText(page, ".narration", `${2 * iterations} parallel sweeps`);
  await page.getByRole("slider", { name: "Iteration" }).fill("2");
  await expectText(page, ".narration", "twice more. 4 of 32 windows are now exact");
  await page.getByRole("slider", { name: "Iteration" }).fill("0");
  await expectText(page, ".narration", "2 cheap, coarse steps");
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
