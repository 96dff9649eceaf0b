// @tier ci

// Runs the samples of the manual against the built package. A code block's first line says how:
//   js, ts           a whole module, run with WebGPU on SwiftShader; ts is type-checked too
//   json, jsonc      a spec if it has "problem"; a file name after it saves the block for later ones
//   sh               `parareal` lines must exit with 0, or as `# exits N` says; `npm run` names a script
//   sh slow          the options of `parareal` lines must exist
//   ... fragment     an excerpt, left alone
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { scripts } from "../package.json";
import { binOf, ROOT } from "../scripts/setup.js";
import { Claims } from "./cli/destination.ts";
import { createProgram } from "./cli/program.ts";
import { loadSpec } from "./cli/spec-source.ts";
import { usePackage, withSwiftShader } from "./testing/package.ts";

const newWorkspace = usePackage();

const BROWSER_GLOBALS = `
  import { create, globals } from "webgpu";
  Object.assign(globalThis, globals);
  globalThis.navigator ??= {};
  navigator.gpu = create([]);
  await import(process.argv[1]);
  process.exit();`;

const pages = [...readdirSync(ROOT), ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md"))
  .map((page) => {
    const fences = readFileSync(join(ROOT, page), "utf8").matchAll(/^ *```(\w*) ?(\S*)\n(.*?)^ *```$/gms);
    const blocks = [...fences].map(([, language, mark, code]) => ({ language, mark, code }));
    return [page, blocks.filter(({ mark }) => mark !== "fragment")];
  });

async function expectExit(started, status, sample) {
  const ending = await started;
  expect(ending.status, `${sample}\n${ending.stdout}${ending.stderr}`).toBe(status);
}

async function runShellLine({ start, cli }, line, isSlow) {
  const script = /^npm run ([\w:-]+)/.exec(line)?.[1];
  if (script) expect(Object.keys(scripts)).toContain(script);
  const name = /^(?:npx )?parareal (\w+)/.exec(line)?.[1];
  if (!name) return;
  if (isSlow || name === "serve" || name === "bench") {
    const command = createProgram().commands.find((command) => command.name() === name);
    const flags = line.split("#")[0].match(/(?<= )--[\w-]+/g) ?? [];
    expect(
      command.options.map(({ long }) => long),
      line,
    ).toEqual(expect.arrayContaining(flags));
    return;
  }
  const shell = `parareal() { "${process.execPath}" "${cli}" "$@"; }\n${line.replace(/^npx /, "")}`;
  const env = line.includes("--backend gpu") ? withSwiftShader() : {};
  await expectExit(start(["sh", "-c", shell], env), Number(/# exits (\d)/.exec(line)?.[1] ?? 0), line);
}

test.each(pages)("the samples of %s work", async (_, blocks) => {
  const workspace = newWorkspace();
  const save = (name, content) => writeFileSync(join(workspace.folder, name), content);
  for (const [index, { language, mark, code }] of blocks.entries()) {
    if (language === "sh") {
      for (const line of code.replaceAll("\\\n", "").split("\n"))
        await runShellLine(workspace, line.trim(), mark === "slow");
    } else if (language === "json" || language === "jsonc") {
      const name = mark || `sample-${index}.json`;
      save(name, code);
      if (code.includes('"problem"'))
        await expect(
          loadSpec(join(workspace.folder, name), {}, new Claims(), () => {}),
          code,
        ).resolves.toBeDefined();
    } else if (language === "js" || language === "ts") {
      const module = `./sample-${index}.js`;
      save(module, (await transformWithOxc(code, `sample.${language}`)).code);
      const node = [process.execPath, "--input-type=module", "--eval", BROWSER_GLOBALS];
      const env = /tridiagonal|"gpu"/.test(code) ? withSwiftShader() : {};
      await expectExit(workspace.start([...node, module], env), 0, code);
    }
  }
});

test("the TypeScript samples agree with the package's types", async () => {
  const { folder, start } = newWorkspace();
  const samples = pages.flatMap(([, blocks]) => blocks.filter(({ language }) => language === "ts"));
  for (const [index, { code }] of samples.entries()) writeFileSync(join(folder, `sample-${index}.ts`), code);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    target: "es2023",
    types: ["node"],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  await expectExit(start([process.execPath, binOf("typescript", "tsc")]), 0, "tsc");
});
