import type { JSX } from "preact";
import { UPDATES, type Update } from "../../problem/spec.ts";
import { Segmented } from "./controls.tsx";

const HINTS: Record<Update, string> = {
  I: "BDF’s past values share one correction.",
  II: "Each BDF past value has its own correction.",
  mixed: "Plain parareal: each window restarts BDF.",
  lagged: "The paper’s counter-example: it diverges.",
};

export function UpdateField(props: { value: Update; onChange: (update: Update) => void }): JSX.Element {
  return <Segmented {...props} label="Update" options={UPDATES} hint={HINTS[props.value]} />;
}
