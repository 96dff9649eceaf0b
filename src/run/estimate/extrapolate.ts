/** Richardson's extrapolation: an error that falls as a power of the spacing is known from one change of it. */

/** Less than this is no convergence to plan with. */
const LOWEST_ORDER = 0.5;
/**
 * Halving the spacing removes at least half of an error of first order or above. Trusting a lower
 * order than this could double the estimate on a chance agreement of the coarser runs.
 */
export const LOWEST_TRUSTED_ORDER = 1.2;

/** The distance between the solutions on two grids, of which one has `ratio` times the other's spacing. */
export interface Gap {
  distance: number;
  ratio: number;
}

/** The order that two successive gaps show, but no more than the method's own. Jumps and kinks lower it. */
export function observedOrder(coarse: Gap, fine: Gap, nominal: number): number {
  // An odd count does not halve exactly.
  const asIfHalved = ({ distance, ratio }: Gap): number => distance / (ratio ** nominal - 1);
  const order = Math.log(asIfHalved(coarse) / asIfHalved(fine)) / Math.log(fine.ratio);
  return Number.isNaN(order) ? nominal : Math.min(Math.max(order, LOWEST_ORDER), nominal);
}

/** The error on the gap's finer grid, as a multiple of its distance. */
export function fineErrorFactor({ ratio }: Gap, order: number): number {
  return 1 / (ratio ** order - 1);
}

/** Into how many parts each element or step must be cut, for an error to fall to `wanted`. */
export function partsNeeded(error: number, order: number, wanted: number): number {
  return Math.max(1, Math.ceil((error / wanted) ** (1 / order)));
}
