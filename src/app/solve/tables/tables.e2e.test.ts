// @tier ci

import { expect, test } from "vitest";
import { downloadFrom, expectAccessible, expectNoSidewaysScroll, useSite } from "../../../testing/page.ts";
import references from "../../../testing/reference/data-files.json";
import { button, decayLink, expectStatus, expectText, PLAIN, unfold } from "../../../testing/solve-view.ts";

const open = useSite();

function drop(page, name, text) {
  return page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document
        .querySelector("main")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, text],
  );
}

async function savedSpec(page) {
  await unfold(page, "Share, open and save");
  return JSON.parse((await downloadFrom(button(page, "Save spec"))).bytes.toString());
}

test("a dropped file becomes a table, through its doubts, its columns and a new name", async () => {
  const page = await open(decayLink(), { ...PLAIN, viewport: { width: 390, height: 800 } });
  await expectStatus(page, "converged");
  const markup = "<img src=x onerror=alert(1)>";
  await drop(page, "log.csv", `Datum;heat;${markup}\n01/02/2024;1,5;7\n02/02/2024;2,5;\n03/02/2024;0;9\n`);
  await expectText(page, ".table-card .notice", 'Row 2: "01/02/2024" in column "Datum"');
  await button(page, "Day first").click();
  await expectText(page, ".table-card .plot .hint", "3 points, from 0 to 172800 s");

  await page.getByLabel("Value", { exact: true }).selectOption({ label: markup });
  await expectText(page, ".table-card .notice", `Row 3: the value in column "${markup}" is missing`);
  expect(await page.locator(".table-card img").count()).toBe(0);
  await expectAccessible(page);
  await expectNoSidewaysScroll(page);
  await button(page, "Skip such rows").click();
  await expectText(page, ".table-card .plot .hint", "Values from 7 to 9. 1 row skipped.");

  await unfold(page, "Edit the equation");
  await page.locator('[name="problem.source"]').fill("heat(t - 1)");
  await expectText(page, ".ending", /table heat runs from 0 to 172800.* “Outside, of the table heat”/);
  await page.getByRole("radio", { name: "Hold" }).check();
  await page.getByRole("radio", { name: "Steps" }).check();
  await page.getByLabel("Name in formulas").fill("sin");
  await expectText(page, ".table-card .field-error", "Still heat");
  await page.getByLabel("Name in formulas").fill("q");
  await expectStatus(page, "converged");
  const points = [
    [0, 7],
    [172_800, 9],
  ];
  const problem = { source: "q(t - 1)", tables: { q: { points, interpolation: "step", outside: "hold" } } };
  expect(await savedSpec(page)).toMatchObject({ problem });

  await button(page, "Copy link").click();
  const shared = await open(new URL(page.url()).hash, PLAIN);
  expect(await savedSpec(shared)).toMatchObject({ problem });
  await unfold(shared, "Tables");
  await button(shared, "Remove the table q").click();
  await expectText(shared, ".ending", /Not run. Source: .*"q"/);
});

test("a weather file needs no setting, and a warning's button mends a local time", async () => {
  const page = await open(decayLink(), PLAIN);
  await expectStatus(page, "converged");
  await drop(page, "town.epw", references[0].text);
  await expectText(page, ".table-card .plot .hint", /3 points, from 0 to 7200 s.* from .7.6 to 5.9/);
  await button(page, "Remove the table town").click();

  await drop(page, "log.csv", "time,air\n2024-03-31 00:00,4\n2024-03-31 01:00,5\n2024-03-31 03:00,7\n");
  await expectText(page, ".table-card .notice.warning", "Row 4: the time skips an hour");
  await expectText(page, ".table-card .plot .hint", "from 0 to 10800 s");
  await expectAccessible(page);
  await button(page, "Local time, as in Berlin").click();
  await expectText(page, ".table-card .plot .hint", "from 0 to 7200 s");
  expect(await page.locator(".table-card .notice").count()).toBe(0);
});

test("a table too long for a link says so, and is kept by a reload, the back button and a saved spec", async () => {
  const page = await open(decayLink(), PLAIN);
  const rows = Array.from({ length: 60_000 }, (_, row) => `${row},${Math.sin(row / 999)}`);
  await unfold(page, "Tables");
  const file = { name: "long.csv", mimeType: "text/csv", buffer: Buffer.from(rows.join("\n")) };
  await page.locator(".drop-zone input").setInputFiles(file);
  await page.getByText("too long for a link").waitFor();
  await page.waitForURL(/too-long$/);

  await page.reload();
  const spec = await savedSpec(page);
  expect(spec.problem.tables.long.points).toHaveLength(rows.length);
  await button(page, "Copy link").click();
  await page.getByText("No link was copied").waitFor();
  await unfold(page, "Tables");
  await button(page, "Remove the table long").click();
  await page.waitForURL((url) => !url.hash.endsWith("too-long"));
  await page.goBack();
  await expectText(page, ".table-card .plot .hint", "60,000 points");

  const other = await open(new URL(page.url()).hash, PLAIN);
  await expectText(other, ".banner", "its tables were too long");
  await unfold(other, "Share, open and save");
  const saved = {
    name: "spec.json",
    mimeType: "application/json",
    buffer: Buffer.from(JSON.stringify(spec)),
  };
  await other.locator('input[accept*=".json"]').setInputFiles(saved);
  await unfold(other, "Tables");
  await expectText(other, ".table-card .plot .hint", "60,000 points");
});
