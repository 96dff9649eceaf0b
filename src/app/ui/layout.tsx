import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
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

interface FoldProps {
  title: string;
  /** Opens the fold on becoming true. Only the user closes it. */
  open?: boolean;
  children: ComponentChildren;
}

/** Its contents are first rendered when it is first opened. */
export function Fold({ title, open = false, children }: FoldProps): JSX.Element {
  const details = useRef<HTMLDetailsElement>(null);
  const [opened, setOpened] = useState(open);
  useLayoutEffect(() => {
    if (open && details.current) details.current.open = true;
  }, [open]);
  return (
    <details ref={details} class="fold" onToggle={() => setOpened(true)}>
      <summary>{title}</summary>
      <div class="stack">{opened && children}</div>
    </details>
  );
}
