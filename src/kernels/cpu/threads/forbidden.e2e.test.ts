// @tier ci

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { maxNorm } from "../../../numerics/vectors.ts";
import { presets } from "../../../problem/presets.ts";
import { solve } from "../../../run/solve.ts";
import { usePackage } from "../../../testing/package.ts";
import { planePresets } from "../../../testing/preset-groups.ts";
import { gap } from "../../../testing/sweeps.ts";

const workspace = usePackage();
const names = Object.keys(presets).filter(
  (name) => !(name in planePresets) && presets[name].grid.steps < 2 ** 20,
);

const PROGRAM = `
  import { presets, solve } from "parareal-webgpu";
  const results = [];
  for (const name of process.argv.slice(2)) {
    const { status, kernel, final } = await solve(presets[name], { backend: "cpu" });
    results.push({ status, kernel, final: Array.from(final) });
  }
  console.log(JSON.stringify(results));`;

test.each([
  { allowed: "WebAssembly", opening: "", kernel: /Thomas.*SIMD/ },
  { allowed: "nothing", opening: "delete globalThis.WebAssembly;", kernel: /^plain stepping$/ },
])("every preset but the longest solves where $allowed may be compiled", async ({ opening, kernel }) => {
  const { folder, start } = workspace();
  writeFileSync(join(folder, "solve.mjs"), opening + PROGRAM);
  const { stdout, stderr } = await start([
    process.execPath,
    "--disallow-code-generation-from-strings",
    "solve.mjs",
    ...names,
  ]);
  expect(stderr).toBe("");
  const results = JSON.parse(stdout);
  for (const [index, name] of names.entries()) {
    const usual = await solve(presets[name], { backend: "cpu" });
    expect(results[index].status, name).toBe(usual.status);
    expect(results[index].kernel, name).toMatch(kernel);
    expect(gap(results[index].final, usual.final), name).toBeLessThan(1e-7 * maxNorm(usual.final));
  }
});
