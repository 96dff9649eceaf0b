import { describe } from "vitest";
import { backendSuite } from "../testing/backend-suite.ts";
import { costlyRuns, referenceRuns } from "../testing/reference.ts";

const runs = referenceRuns.filter((run) => !costlyRuns.includes(run));

describe("on the GPU in double", () => backendSuite({ backend: "gpu", precision: "double" }, runs));
