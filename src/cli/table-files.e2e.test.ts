// @tier ci

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { usePackage } from "../testing/package.ts";

const newWorkspace = usePackage();

async function runWith(content, table = {}) {
  const { folder, cli, start } = newWorkspace();
  const spec = {
    problem: {
      endTime: 3600,
      initial: 0,
      left: { value: "air(t)" },
      tables: { air: { file: "air.csv", ...table } },
    },
    grid: { elements: 4, steps: 40 },
    parareal: { stepsPerWindow: 4 },
  };
  writeFileSync(join(folder, "air.csv"), content);
  writeFileSync(join(folder, "spec.json"), JSON.stringify(spec));
  return start([process.execPath, cli, ..."run spec.json --backend cpu --threads 1 --json".split(" ")]);
}

test("an en dash in windows-1252 is a minus sign", async () => {
  const { stdout, stderr } = await runWith(Buffer.from("t;T \xb0C\n0;\x964,5\n3600;2", "latin1"));
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).spec.problem.tables.air.points.flat()).toEqual([0, -4.5, 3600, 2]);
});

test("the reader's warning is printed, and stays in the result", async () => {
  const file = "time,air\n1705010400,4\n1705014000,6";
  const held = await runWith(file, { outside: "hold" });
  const warning = /problem.tables.air.file: row 2: .* Unix time/;
  expect(held.stderr).toMatch(warning);
  expect(JSON.parse(held.stdout).warnings[0]).toMatch(warning);

  const settled = await runWith(file, { dates: "unix" });
  expect([settled.stderr, JSON.parse(settled.stdout).final[0]]).toEqual(["", 6]);
});
