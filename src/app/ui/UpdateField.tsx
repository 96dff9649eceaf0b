import type { JSX } from "preact";
import { UPDATES } from "../../problem/schema.ts";
import type { Update } from "../../problem/spec.ts";
import { Segmented } from "./controls.tsx";

const HINTS: Record<Update, string> = {
  I: "The past values that a fine step (BDF) looks back on share one correction.",
  II: "Each past value that a fine step (BDF) looks back on has its own correction.",
  mixed: "Plain parareal: each window restarts BDF.",
  lagged: "The paper’s counter-example: it diverges.",
};

export function UpdateField(props: { value: Update; onChange: (update: Update) => void }): JSX.Element {
  return (
    <div class="updates">
      <Segmented {...props} label="Update" options={UPDATES} hint={HINTS[props.value]} />
    </div>
  );
}
