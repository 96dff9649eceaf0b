import { h, type JSX } from "preact";
import { runsOf } from "../../studies/figure/text.ts";

/** A figure's text, with its subscripts and superscripts. */
export function RichText({ text }: { text: string }): JSX.Element {
  return <>{runsOf(text).map((run) => (run.script ? h(run.script, null, run.text) : run.text))}</>;
}
