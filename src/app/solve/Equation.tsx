import { h, type JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Spec } from "../../problem/spec.ts";
import { fingerprint } from "../link/fingerprint.ts";
import { type Edited, equationLines } from "./equation-lines.ts";
import { isInfix, type Piece } from "./typeset.ts";

export function Equation({ problem, edited }: { problem: Spec["problem"]; edited?: Edited }): JSX.Element {
  const box = useRef<HTMLElement>(null);
  // Not `scrollIntoView`, which would also move the page from under the field being edited.
  useLayoutEffect(() => {
    const line = box.current?.querySelector<HTMLElement>("p:has(.edited)");
    if (line && box.current)
      box.current.scrollTop = line.offsetTop + line.offsetHeight - box.current.clientHeight + 10;
  }, [edited?.species, edited?.field]);

  return useMemo(() => {
    const { equations, conditions } = equationLines(problem, edited);
    return (
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a large formula scrolls, by keyboard too
      <section ref={box} class="equation" aria-label="The equation" tabIndex={0}>
        {equations.map((line) => (
          <p class="principal">{breakable(line)}</p>
        ))}
        {conditions.map((line) => (
          <p>{breakable(line)}</p>
        ))}
      </section>
    );
  }, [fingerprint([problem, edited])]);
}

/** MathML does not wrap, so each unbreakable part is a formula of its own. */
function breakable(line: Piece[]): JSX.Element[] {
  const parts: Piece[][] = [[]];
  for (const piece of line) {
    if (isInfix(piece)) parts.push([]);
    parts[parts.length - 1].push(piece);
  }
  return parts.map((part) => h("math", {}, ...part));
}
