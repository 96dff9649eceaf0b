// @tier ci

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { usePackage } from "../testing/package.ts";

const newWorkspace = usePackage();

function workspace() {
  const { folder, start, cli } = newWorkspace();
  return {
    folder,
    run: (line: string) => start([process.execPath, cli, "run", ...line.split(" ")]),
    write: (name: string, text: string) => writeFileSync(join(folder, name), text),
    read: (name: string) => readFileSync(join(folder, name), "utf8"),
  };
}

test("a problem alone is solved, explained, and saved as a spec that repeats it from elsewhere", async () => {
  const { folder, run, write, read } = workspace();
  const problem = { endTime: 1, initial: "sin(pi*x)", diffusion: "a(t)", tables: { a: { file: "a.csv" } } };
  write("a.csv", "t,a\n0,0\n1,0.2\n");
  write("spec.json", JSON.stringify({ problem, output: { times: [0.5], probes: [0.5] } }));
  const { status, stdout, stderr } = await run("spec.json --reference --out out --save-spec far/chosen.json");
  expect([status, stderr]).toEqual([0, ""]);
  const result = JSON.parse(read("out/result.json"));
  expect(stdout).toContain(result.chosen.why);
  expect(stdout).not.toMatch(/Predicted|increment|iteration/);
  const files = readdirSync(join(folder, "out")).map((name) => read(`out/${name}`));
  expect(stdout + files.join()).not.toMatch(/undefined|NaN/);
  expect(result.probes.points[0].species.u.at(-1)).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2), 2);

  expect(JSON.parse((await run("far/chosen.json --json")).stdout).final).toEqual(result.final);
  expect(await run("spec.json --save-spec spec.json")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: --save-spec: .*own spec/),
  });
});

test("a spec's grid can be dropped, whole or in part", async () => {
  const { run, write } = workspace();
  const problem = { endTime: 1, initial: "sin(pi*x/2)", exact: "exp(-pi^2*t/4)*sin(pi*x/2)" };
  const grid = { nodes: [0, 0.5, 1, 2], steps: 20 };
  write("spec.json", JSON.stringify({ problem, grid, parareal: { stepsPerWindow: 5 } }));
  const { x, exactError } = JSON.parse((await run("spec.json --grid-tolerance 1e-5 --json")).stdout);
  expect(x.at(-1)).toBe(2);
  expect(exactError).toBeLessThan(3e-5);

  const { status, stdout } = await run("spec.json --set grid.steps=null --set grid.tolerance=0.2");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Grid +3 elements.*Converged after.*Took 3 elements .* by parareal/s);
  expect(stdout.match(/Predicted/g)).toHaveLength(1);
});
