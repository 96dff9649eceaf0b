import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { IconButton } from "./Icon.tsx";

interface NoticeProps {
  tone?: "info" | "warning" | "error";
  onDismiss?: () => void;
  children: ComponentChildren;
}

export function Notice({ tone = "info", onDismiss, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : "status"}>
      <div>{children}</div>
      {onDismiss && <IconButton icon="close" label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

interface ProgressProps {
  label: string;
  /** From 0 to 1; unknown if absent. */
  fraction?: number;
  onCancel?: () => void;
}

export function Progress({ label, fraction, onCancel }: ProgressProps): JSX.Element {
  return (
    <div class="progress">
      <span>{label}</span>
      <progress aria-label={label} value={fraction} />
      {onCancel && (
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      )}
    </div>
  );
}

/** Its contents are first rendered when it is first opened. */
export function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const [opened, setOpened] = useState(false);
  return (
    <details class="fold" onToggle={() => setOpened(true)}>
      <summary>{title}</summary>
      <div class="stack">{opened && children}</div>
    </details>
  );
}
