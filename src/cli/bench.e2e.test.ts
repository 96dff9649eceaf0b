import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readReport } from "../studies/bench/report.ts";
import { usePackage } from "../testing/package.ts";
import stored from "../testing/released/benchmark.json?raw";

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
  expect(readFileSync(join(workspace.folder, "here/benchmark.json"), "utf8")).toBe(stdout);
});

test("shows one saved report whole, and several side by side", async () => {
  const workspace = newWorkspace();
  writeFileSync(join(workspace.folder, "a.json"), stored);
  expect((await bench(workspace, "a.json")).stdout).toMatch(/\| textbook PCR [\s\S]*parareal loses/);
  expect((await bench(workspace, "a.json", "a.json")).stdout).toMatch(
    /^\| Adapter +(\| SwiftShader[^|]+){2}\|$/m,
  );
});

test.each([
  ["missing.json", 2, /missing.json: cannot read it/],
  ["a.json --quick", 2, /--quick: is for measuring/],
  ["--check kernels", 3, /no adapter/],
])("bench %s exits with %i", async (line, expected, message) => {
  const { status, stderr } = await bench(newWorkspace(), ...line.split(" "));
  expect(stderr).toMatch(message);
  expect(status).toBe(expected);
});
