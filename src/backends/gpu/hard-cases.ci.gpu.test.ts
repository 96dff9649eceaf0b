// hard-cases.lavapipe.test.ts has the rest, whose shaders would take SwiftShader minutes.
import { test } from "vitest";
import { expectPhysicalRoot, rootCases } from "../../testing/hard-cases.ts";

test("the hard case of a saturating sink holds", () =>
  expectPhysicalRoot(
    rootCases.find(({ name }) => name === "saturating sink"),
    { backend: "gpu" },
  ));
