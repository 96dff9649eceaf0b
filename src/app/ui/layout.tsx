import type { ComponentChildren, JSX } from "preact";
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

export function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details class="fold">
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}
