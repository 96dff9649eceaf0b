import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { swiftShaderVariables } from "../../scripts/browser.js";
import { ROOT } from "../../scripts/setup.js";

export interface Ending {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Started extends Promise<Ending> {
  child: ChildProcessWithoutNullStreams;
  /** Resolves once standard output matches. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
}

export interface Workspace {
  folder: string;
  /** The command's script. */
  cli: string;
  /** Runs a program in the folder. Dawn finds no Vulkan driver there unless `env` names one. */
  start(commandLine: string[], env?: NodeJS.ProcessEnv): Started;
}

/** The environment in which Dawn has an adapter on any machine. */
export function withSwiftShader(): NodeJS.ProcessEnv {
  return { VK_ICD_FILENAMES: undefined, ...swiftShaderVariables() };
}

/**
 * Call at the top of a test file, to build the package for it. The result makes an empty folder in which
 * "parareal-webgpu" is that build.
 */
export function usePackage(): () => Workspace {
  let built: string;
  beforeAll(() => {
    // Inside the checkout, where the build finds its dependencies.
    mkdirSync(join(ROOT, ".cache"), { recursive: true });
    built = mkdtempSync(join(ROOT, ".cache", "package-"));
    copyFileSync(join(ROOT, "package.json"), join(built, "package.json"));
    execFileSync(process.execPath, [join(ROOT, "scripts/build.js"), built]);
  });
  afterAll(() => rmSync(built, { recursive: true }));

  return () => {
    const folder = mkdtempSync(join(built, "work-"));
    return {
      folder,
      cli: join(built, "dist/cli.js"),
      start: (commandLine, env) => start(commandLine, folder, env),
    };
  };
}

function start([program, ...args]: string[], cwd: string, env?: NodeJS.ProcessEnv): Started {
  const child = spawn(program, args, { cwd, env: { ...process.env, VK_ICD_FILENAMES: "none", ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ending = new Promise<Ending>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  const printed = (pattern: RegExp): Promise<RegExpExecArray> =>
    new Promise((resolve, reject) => {
      const look = (): void => {
        const match = pattern.exec(output.stdout);
        if (match) resolve(match);
      };
      look();
      child.stdout.on("data", look);
      ending.then(({ stderr }) => reject(new Error(`It ended without printing ${pattern}: ${stderr}`)));
    });
  return Object.assign(ending, { child, printed });
}
