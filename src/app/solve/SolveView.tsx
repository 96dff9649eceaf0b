import type { JSX } from "preact";

export function SolveView(): JSX.Element {
  return <h1>Solve</h1>;
}
