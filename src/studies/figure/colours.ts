import type { Update } from "../../problem/spec.ts";

/** From Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const UPDATE_COLOURS: Record<Update, string> = {
  I: "#D55E00",
  II: "#0072B2",
  mixed: "#009E73",
  lagged: "#CC79A7",
};
