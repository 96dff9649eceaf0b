// @tier ci

import { expect, test } from "vitest";
import { useSite } from "../../testing/page.ts";
import { button, decayLink, expectStatus, PLAIN, unfold } from "../../testing/solve-view.ts";
import { decodeLink } from "./codec.ts";

const open = useSite();
const initialIn = (url) => decodeLink(new URL(url).hash).states.solve.spec.problem.initial;

/** As Safari does once its quota is spent. */
function refuse(methods) {
  for (const method of methods) {
    history[method] = () => {
      throw new DOMException("Attempt to store more data than allowed", "QuotaExceededError");
    };
  }
}

test("with the history's quota spent, links, views and a reload still hold the settings", async () => {
  const page = await open(decayLink(), { ...PLAIN, permissions: ["clipboard-read", "clipboard-write"] });
  await unfold(page, "Edit the equation");
  await unfold(page, "Share, open and save");
  const initial = page.getByLabel("Initial state");
  const copy = async (formula) => {
    await initial.fill(formula);
    await button(page, "Copy link").click();
    await page.getByText(/Link copied|out of reach/).waitFor();
    return initialIn(await page.evaluate(() => navigator.clipboard.readText()));
  };
  await page.evaluate(refuse, ["pushState"]);
  expect([await copy("2x"), initialIn(page.url())]).toEqual(["2x", "2x"]);
  await page.evaluate(refuse, ["replaceState"]);
  expect([await copy("3x"), initialIn(page.url())]).toEqual(["3x", "2x"]);

  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new Error("denied"));
  });
  await copy("4x");
  expect(initialIn(await page.getByLabel("Link", { exact: true }).inputValue())).toBe("4x");

  await page.getByRole("link", { name: "Theory" }).first().click();
  await page.getByRole("link", { name: "Solve" }).first().click();
  await page.addInitScript(refuse, ["pushState", "replaceState"]);
  await page.reload();
  await expectStatus(page, "converged");
  await unfold(page, "Edit the equation");
  expect(await initial.inputValue()).toBe("4x");
});
