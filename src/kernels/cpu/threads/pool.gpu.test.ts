import { testWorkers } from "../../../testing/workers.ts";

// No GPU is involved: the name puts the file where the other runtimes are, Chromium and Deno.
testWorkers();
