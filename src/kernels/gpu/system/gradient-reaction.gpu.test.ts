// @tier ci

import { test } from "vitest";
import { expectSecondOrder } from "../../../testing/gradient-reaction.ts";

test("a reaction may hold a gradient", () => expectSecondOrder({ backend: "gpu", kernel: "thomas" }, "fem"));
