import { expect, test, vi } from "vitest";
import { rankingOf } from "../../devices/gpu/rankings.ts";
import { withKeptRankings } from "./kept-rankings.ts";

const adapter = { vendor: "kept", architecture: "", description: "", software: false };

// Deno has the Cache API only for a script with a location.
test.runIf("document" in globalThis)("a ranking made in one visit is there in the next", async () => {
  await withKeptRankings(async () => Object.assign(rankingOf(adapter, "work").times, { "scan/64": 0.5 }));
  await vi.waitUntil(() => caches.match("/kernel-rankings.json"), { timeout: 60_000 });

  delete rankingOf(adapter, "work").times["scan/64"];
  const nextVisit = await import("./kept-rankings.ts?next-visit");
  const times = await nextVisit.withKeptRankings(async () => rankingOf(adapter, "work").times);
  expect(times).toEqual({ "scan/64": 0.5 });
});
