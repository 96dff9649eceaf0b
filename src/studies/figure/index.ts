export type { Figure } from "./figure.ts";
export { figureToCsv } from "./figure-csv.ts";
export { figureToSvg } from "./svg.ts";
