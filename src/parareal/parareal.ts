import type { Status } from "./events.ts";
import type { Iterate } from "./iterate.ts";
import type { Monitor } from "./monitor.ts";
import type { Coarse, Fine } from "./propagators.ts";

/**
 * The algorithm of Akrivis, Lin and Zhou. U[n] holds the levels at the start of window n, and an
 * iteration sets every level i to
 *
 *     U_new[n+1][i] = F_i(U_old[n]) + G_i(U_new[n]) - G_i(U_old[n])
 */
export async function parareal<Edge>(
  U: Iterate<Edge>,
  fine: Fine<Edge>,
  coarse: Coarse<Edge>,
  monitor: Monitor<Edge>,
): Promise<Status> {
  // Iteration 0: the guess.
  await monitor.inSequence(0, async (n) => {
    await coarse.startFrom(n, U.at(n));
    await coarse.guess(n, U.at(n), U.at(n + 1));
    U.accept(n + 1);
  });
  let status = await monitor.finishIteration();

  while (status === null) {
    if (U.relaxation === "FCF") {
      const { first, F } = await fine.sweep(U);
      await monitor.inSequence(first, async (n) => {
        U.replace(n + 1, F.at(n));
        if (n + 1 < U.windows) await coarse.startFrom(n + 1, U.at(n + 1));
      });
    }

    // All windows at once. Those before `first` are exact already.
    const { first, F } = await fine.sweep(U);

    // One window after another. The first one's start has not moved, so its G terms cancel.
    await monitor.inSequence(first, async (n) => {
      if (n > first) await coarse.addCorrection(n, U.at(n), U.lastMove, F.at(n));
      U.replace(n + 1, F.at(n));
    });
    status = await monitor.finishIteration();
  }
  return status;
}
