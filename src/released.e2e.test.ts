// @tier ci

// Programs, scripts and links written for the releases, against today's package and page.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformWithOxc } from "vite";
import { describe, expect, test } from "vitest";
import { binOf } from "../scripts/setup.js";
import { createProgram } from "./cli/program.ts";
import { usePackage } from "./testing/package.ts";
import { downloadFrom, useSite } from "./testing/page.ts";
import secondReport from "./testing/released/ce549c9/benchmark.json";
import secondLinks from "./testing/released/ce549c9/links.json";
import firstLinks from "./testing/released/links.json";
import { expectReleasedSolution, releasedRuns } from "./testing/released.ts";
import { expectStatus, PLAIN, unfold } from "./testing/solve-view.ts";

const links = { ...firstLinks, ...secondLinks };

const FLAGS = {
  run: "--preset --set --backend --precision --threads --kernel --reference --json --out --estimate --accuracy --snapshots --probes",
  presets: "--json",
  theory: "--coarse --numerator --denominator --update --steps-per-window --order --json",
  paper: "--out --orders --steps-per-window --backend --precision --threads",
  bench: "--quick --json --out --backend --check",
  serve: "--port",
};

const CHECKS =
  "kernels adaptive growth sweeps race ceiling ceiling-radiating probe species species-growth plane-growth";

describe("the package", () => {
  const newWorkspace = usePackage();

  test.each(["program.ts", "ce549c9/program.ts"])("compiles and runs %s", async (path) => {
    const { folder, start } = newWorkspace();
    const source = join(folder, "program.ts");
    copyFileSync(new URL(`testing/released/${path}`, import.meta.url), source);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "nodenext",
      target: "es2023",
      types: ["node"],
    };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    writeFileSync(
      join(folder, "program.js"),
      (await transformWithOxc(readFileSync(source, "utf8"), source)).code,
    );
    expect(await start([process.execPath, binOf("typescript", "tsc")])).toMatchObject({
      status: 0,
      stdout: "",
    });
    const { status, stderr } = await start([process.execPath, "program.js"]);
    expect(status, stderr).toBe(0);
  });

  test.each(Object.entries(FLAGS))("keeps the flags of %s", (name, flags) => {
    const { options } = createProgram().commands.find((command) => command.name() === name);
    expect(options.map(({ long }) => long)).toEqual(expect.arrayContaining(flags.split(" ")));
    const checks = options.find(({ long }) => long === "--check")?.argChoices;
    if (checks) expect(checks).toEqual(expect.arrayContaining(CHECKS.split(" ")));
  });

  test("runs a spec file into the same files and columns", async () => {
    const { folder, cli, start } = newWorkspace();
    const { typed, result } = releasedRuns.find(({ name }) => name === "parameter-y");
    writeFileSync(join(folder, "spec.json"), typed);
    const line =
      "run spec.json --set parareal.order=2 --backend cpu --precision double --kernel auto --threads 1";
    const ending = await start([
      process.execPath,
      cli,
      ...`${line} --reference --json --out here`.split(" "),
    ]);
    const written = (name) => readFileSync(join(folder, "here", name), "utf8");
    expect(ending.status, ending.stderr).toBe(0);
    expect(JSON.parse(written("result.json"))).toEqual(JSON.parse(ending.stdout));
    expect(written("history.csv")).toMatch(/^k,increment,error\r\n0,,/);
    const [header, ...rows] = written("solution.csv").trim().split("\r\n");
    expect(header).toBe("x,u");
    expectReleasedSolution(
      rows.map((row) => Number(row.split(",")[1])),
      result,
    );
  });
});

describe("the page", () => {
  const open = useSite();
  const statesOf = (link) => JSON.parse(Buffer.from(link.split("/")[2], "base64url").toString());
  const refusals = (page) => page.getByText(/This link|This view failed/).count();

  test.each(["preset", "pinned", "edited", "system", "table", "plane"])(
    "opens the Solve link %s whole",
    async (name) => {
      const { spec, options, pins, compare } = statesOf(links[name]).solve;
      const page = await open(links[name], PLAIN);
      await expectStatus(page, "converged");
      expect(await refusals(page)).toBe(0);
      await unfold(page, "Share, open and save");
      const { bytes } = await downloadFrom(page.getByRole("button", { name: "Save spec" }));
      expect(JSON.parse(bytes.toString())).toEqual(spec);

      // After an edit, the page writes the link anew from what it understood.
      await unfold(page, "Edit the equation");
      await page.getByLabel("End time").fill("0.75");
      const rewritten = () => statesOf(new URL(page.url()).hash).solve;
      await expect.poll(() => rewritten().spec.problem.endTime, { timeout: 30_000 }).toBe(0.75);
      expect(rewritten()).toMatchObject({ options, pins, compare });
    },
  );

  test("opens the link to a benchmark report whole", async () => {
    const page = await open(links.report, PLAIN);
    const { bytes } = await downloadFrom(page.getByRole("button", { name: "Save report" }));
    expect(JSON.parse(bytes.toString())).toEqual(secondReport);
  });

  test("opens the links and the routes of the other views", async () => {
    const page = await open(links.theory, PLAIN);
    const factors = () => page.locator(".factor").allTextContents();
    await expect.poll(factors, { timeout: 30_000 }).toEqual(["0.224", "0.25", "0.0817"]);
    const site = page.url().split("#")[0];
    await page.goto(site + links.paper);
    await page.getByRole("columnheader", { name: "J = 15" }).waitFor();
    for (const view of ["Benchmark", "Theory", "Paper", "Solve"]) {
      await page.goto(`${site}#${view.toLowerCase()}`);
      await page.locator("nav [aria-current=page]", { hasText: view }).waitFor();
      expect(await refusals(page)).toBe(0);
    }
  });
});
