// npm run gallery [-- PRESET...]: solves the presets in a browser, and saves their pictures for the page's gallery.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createServer } from "vite";
import { ROOT } from "./setup.js";
import { launchBrowser } from "./site.js";

const FOLDER = join(ROOT, "src/app/solve/gallery/pictures");
const PAINTER = "/scripts/gallery-painter.js";

const server = await createServer({
  root: ROOT,
  logLevel: "error",
  server: { host: "127.0.0.1", hmr: false },
});
await server.listen();
const browser = await launchBrowser(false);
try {
  const page = await browser.newPage();
  await page.goto(new URL(PAINTER, server.resolvedUrls.local[0]).href);
  const chosen = process.argv.slice(2);
  const names =
    chosen.length > 0 ? chosen : await page.evaluate(`import("${PAINTER}").then(({ NAMES }) => NAMES)`);
  mkdirSync(FOLDER, { recursive: true });
  for (const name of names) {
    const url = await page.evaluate(
      `import("${PAINTER}").then(({ picture }) => picture(${JSON.stringify(name)}))`,
    );
    writeFileSync(join(FOLDER, `${name}.webp`), Buffer.from(url.split(",")[1], "base64"));
    console.log(`Wrote ${name}.webp`);
  }
} finally {
  await browser.close();
  await server.close();
}
