import { restoreRankings, saveRankings } from "../../devices/gpu/rankings.ts";

/** A worker has no localStorage. The Cache API is there wherever WebGPU is, and files its entries by address. */
const CACHE = "parareal-webgpu";
const ADDRESS = "/kernel-rankings.json";

let restored: Promise<void> | undefined;
let lastKept = "{}";

/** Runs a worker's GPU work with the kernels' rankings of earlier visits, and keeps what it adds to them. */
export async function withKeptRankings<T>(work: () => Promise<T>): Promise<T> {
  restored ??= restore().catch(goWithout);
  await restored;
  try {
    return await work();
  } finally {
    keep().catch(goWithout);
  }
}

async function restore(): Promise<void> {
  const kept = await caches.match(ADDRESS, { cacheName: CACHE });
  restoreRankings(await kept?.json());
}

async function keep(): Promise<void> {
  if (JSON.stringify(saveRankings()) === lastKept) return;
  // Another tab or worker may have added to them.
  await restore().catch(goWithout);
  lastKept = JSON.stringify(saveRankings());
  await (await caches.open(CACHE)).put(ADDRESS, new Response(lastKept));
}

/** Storage may be refused or damaged. The kernels are then ranked afresh. */
function goWithout(): void {}
