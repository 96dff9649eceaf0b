// @tier ci

// The page never loses what was typed, and never passes off one run's words or numbers as another's.
import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { downloadFrom, useSite } from "../../testing/page.ts";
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
const textOf = (page, selector) => page.locator(selector).textContent();

async function editing(hash = decayLink(), options = {}) {
  const page = await open(hash, { ...PLAIN, ...options });
  await expectStatus(page, "converged");
  await unfold(page, "Edit the equation");
  return page;
}

test("a number typed as a formula follows its parameter after a reload and in a saved spec", async () => {
  const right = { type: "robin", value: "300h", coefficient: 1 };
  const problem = { initial: "300", left: { value: "300" }, right, parameters: { h: 1 } };
  const page = await editing(decayLink({ problem }));
  const typed = { Parameters: "h = 2, span = 2pi", "Coefficient c": "h", "x to": "span", "End time": "1/h" };
  const expectTyped = async () => {
    for (const [label, text] of Object.entries(typed))
      await expect.poll(() => page.getByLabel(label).inputValue()).toBe(text);
  };
  for (const [label, text] of Object.entries(typed)) await page.getByLabel(label).fill(text);
  await page.reload();
  await unfold(page, "Edit the equation");
  await expectTyped();

  await page.getByRole("slider", { name: "h", exact: true }).press("End");
  typed.Parameters = "h = 20, span = 2pi";
  await expectTyped();
  await expectStatus(page, "converged");
  for (const { u } of await table(page, "End state")) expect(u).toBeCloseTo(300, 6);

  await unfold(page, "Share, open and save");
  const { name, bytes } = await downloadFrom(button(page, "Save spec"));
  expect(parseSpec(JSON.parse(bytes.toString())).problem).toMatchObject({
    endTime: 0.05,
    right: { coefficient: 20 },
  });
  await page.getByLabel("End time").fill("3");
  await page.locator("input[type=file]").setInputFiles({ name, mimeType: "application/json", buffer: bytes });
  await expectTyped();

  // So does a formula that is only half typed.
  await page.getByLabel("Source").fill("2sin(");
  await page.reload();
  await unfold(page, "Edit the equation");
  expect(await page.getByLabel("Source").inputValue()).toBe("2sin(");
  await expectStatus(page, "error");
});

test("the Solution CSV says that it is thinned, and that it has not converged", async () => {
  const page = await open(decayLink({ grid: { elements: 320 }, parareal: { maxIterations: 1 } }), PLAIN);
  await expectStatus(page, "max-iterations");
  expect(await table(page, "Solution")).toHaveLength(161 * 129);
  const { name } = await downloadFrom(button(page, "Solution"));
  expect(name).toBe("parareal-solution-thinned-unconverged.csv");
  await expectText(page, ".downloads", /thinned.*161 of 321 nodes at all 129 times.*not converged/);
});

test("after a mistake or a blow-up, neither the tables nor the caption are the last problem's", async () => {
  const page = await editing();
  await unfold(page, "Probes and downloads");
  for (const reaction of ["2 +", "1/(x - x)", "50u^2"]) {
    await page.getByLabel("Reaction").fill("0");
    await expectStatus(page, "converged");
    await page.getByLabel("Reaction").fill(reaction);
    await expectStatus(page, "error");
    for (const name of ["Solution", "End state", "History"])
      expect.soft(await button(page, name).isDisabled(), name).toBe(true);
    expect(await textOf(page, ".narration")).toMatch(/^(Not run|The run failed)\. .*earlier run/);
  }
  await expectText(page, ".notice.error", /blow.*t = 0\.0/i);
});

test("the last run's caption and warnings go when a new run waits, starts or is cancelled", async () => {
  const page = await editing(decayLink({ problem: { advection: "30" } }));
  await expectText(page, ".notices", "Peclet");
  await unfold(page, "Advanced");
  await page.getByLabel("Time steps").fill("2^22");
  await page.getByLabel("Steps a window, J").fill("2^16");
  await page.getByLabel("Advection").fill("0");
  await expectStatus(page, "waiting");
  expect.soft(await textOf(page, ".notices")).not.toContain("Peclet");
  expect(await textOf(page, ".narration")).toMatch(/^Waiting/);
  await button(page, "Run it").click();
  await expectText(page, ".narration", /^Computing/);
  await button(page, "Cancel").click();
  await expectText(page, ".narration", /^Cancelled/);
});

test("a run of as many iterations as windows is not praised", async () => {
  const page = await open(decayLink({ parareal: { order: 6, update: "lagged" } }), PLAIN);
  await expectStatus(page, "converged");
  for (const part of [".narration", ".ending"]) {
    expect(await textOf(page, part)).toMatch(/gained nothing over plain stepping/i);
    expect(await textOf(page, part)).not.toContain("Converged");
  }
});

test("messages name fields as the form does, and go when the field is retyped", async () => {
  const page = await editing(decayLink({ problem: { advection: "30" } }));
  expect.soft(await textOf(page, ".notices")).toContain("“Elements”");
  await page.getByLabel("Source").fill("gain");
  await expectStatus(page, "error");
  expect.soft(await textOf(page, ".ending")).toMatch(/^Not run\. Source: unknown name.*“Parameters”/);
  expect(await textOf(page, ".solve")).not.toMatch(/(problem|grid|parareal)\.[a-z]/);

  await page.getByLabel("Source").fill("0");
  await page.getByLabel("Diffusion").fill("x - 0.5");
  await expectText(page, ".notice.error", /positive|negative/);
  await page.getByLabel("Diffusion").fill("x +");
  await expectText(page, ".field-error", "ends early");
  expect.soft(await textOf(page, ".solve")).not.toMatch(/positive|negative/);

  await page.getByRole("link", { name: "Paper" }).click();
  const field = page.getByLabel("Steps in a window, J");
  await field.fill("1.5");
  await field.press("Enter");
  await page.getByRole("alert").waitFor();
  await field.fill("15");
  await expect.poll(() => page.getByRole("alert").count()).toBe(0);
});

test("on a phone, the question about a large run is in view from the field that raised it", async () => {
  const viewport = { width: 390, height: 844 };
  const page = await editing(decayLink({ parareal: { stepsPerWindow: 4096 } }), { viewport });
  await unfold(page, "Advanced");
  await page.getByLabel("Time steps").click();
  await page.getByLabel("Time steps").fill("2^22");
  const { y, height } = await button(page, "Run it").boundingBox();
  expect(y).toBeGreaterThan(0);
  expect(y + height).toBeLessThanOrEqual(viewport.height);
});
