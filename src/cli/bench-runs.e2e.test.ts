// @tier ci

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readReport } from "../studies/bench/report.ts";
import { usePackage } from "../testing/package.ts";

const newWorkspace = usePackage();
const bench = (workspace, ...words) => workspace.start([process.execPath, workspace.cli, "bench", ...words]);

test("--quick --json prints one report with no GPU, and --out writes the same", async () => {
  const workspace = newWorkspace();
  const { status, stdout, stderr } = await bench(workspace, "--quick", "--json", "--out", "here");
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: Only the CPU was measured/);
  expect(readReport(stdout)).toMatchObject({
    status: "complete",
    effort: "quick",
    machine: { adapter: null },
  });
  const shown = await bench(workspace, "here/benchmark.json");
  expect(shown.stdout).toMatch(/^[^\n]+\n\nScore +\d.*\nSpeed-up +\d.*\nCeiling +\d.*\nIterations +2 /);
  expect(readFileSync(join(workspace.folder, "here/benchmark.json"), "utf8")).toBe(stdout);
});

test("--check sweeps meets its targets on the CPU", async () => {
  const { status, stdout } = await bench(newWorkspace(), "--check", "sweeps", "--backend", "cpu");
  expect(stdout).toMatch(/Most sweeps, CPU +\| +2 /);
  expect(status, stdout).toBe(0);
});
