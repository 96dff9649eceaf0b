// npm run reference [-- --write] [NAME...]: checks the tests' reference runs, or regenerates them, with SciPy.
import { join } from "node:path";
import { findPython, PYTHON_ENVIRONMENT } from "./python.js";
import { ROOT, run } from "./setup.js";

const script = join(ROOT, "scripts", "reference-solver", "regenerate.py");
process.exit(run([findPython(), script, ...process.argv.slice(2)], { env: PYTHON_ENVIRONMENT }) ? 0 : 1);
