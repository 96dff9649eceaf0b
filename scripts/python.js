import { spawnSync } from "node:child_process";
import { fail } from "./setup.js";

/** One thread, so that a timing is of one core, and no cache files in the checkout. */
export const PYTHON_ENVIRONMENT = { ...process.env, OPENBLAS_NUM_THREADS: "1", PYTHONDONTWRITEBYTECODE: "1" };

/** @returns {string} an interpreter that has SciPy: the one named in PYTHON, or the first that is found */
export function findPython() {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "/usr/bin/python3", "python"];
  return (
    candidates.find((command) => spawnSync(command, ["-c", "import scipy"]).status === 0) ??
    fail("No Python with SciPy was found. Install SciPy, or name its interpreter in PYTHON.")
  );
}
