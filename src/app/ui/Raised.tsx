import type { JSX } from "preact";
import { splitExponents } from "./format.ts";

/** Text whose exponents are raised by the browser; see `drawLabel`. */
export function Raised({ text }: { text: string }): JSX.Element {
  return (
    <span>{splitExponents(text).map((part, index) => (index % 2 === 1 ? <sup>{part}</sup> : part))}</span>
  );
}
