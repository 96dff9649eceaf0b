import { describe } from "vitest";
import { backendSuite } from "./testing/backend-suite.ts";

describe("on the GPU in double", () => backendSuite({ backend: "gpu", precision: "double" }));
