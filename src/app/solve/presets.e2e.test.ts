// @tier slow

import { test } from "vitest";
import { isPlane } from "../../problem/plane.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec } from "../../problem/spec.ts";
import { expectLarge, expectTidy, SCREENS } from "../../testing/layout.ts";
import { useSite } from "../../testing/page.ts";
import { button, PLAIN } from "../../testing/solve-view.ts";
import { encodeLink } from "../link/codec.ts";
import { fromPreset, isCostly, PRESET_NAMES } from "./setup.ts";

const open = useSite();
const specOf = (name) => parseSpec(presets[name]);

test.each(PRESET_NAMES.filter((name) => !isPlane(specOf(name).problem)))(
  "%s fits every screen",
  async (name) => {
    const page = await open(encodeLink({ view: "solve", states: { solve: fromPreset(name) } }), PLAIN);
    if (isCostly({ spec: specOf(name) })) await button(page, "Run it").click();
    await page.waitForSelector('[data-status="converged"]', { timeout: 600_000 });
    for (const screen of SCREENS) {
      await page.setViewportSize(screen);
      await expectTidy(page);
      await expectLarge(page, ".map-values .u-over");
    }
  },
);
