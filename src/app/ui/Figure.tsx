import type { ComponentChildren, JSX } from "preact";
import { useFullScreen } from "./full-screen.ts";
import { IconButton } from "./Icon.tsx";
import { Raised } from "./Raised.tsx";

interface FigureProps {
  title: string;
  subtitle?: string;
  class?: string;
  actions?: ComponentChildren;
  /** Saves it as a PNG. */
  onSave?: () => void;
  children: ComponentChildren;
}

/** A picture's caption and buttons. It has the class `full` while it fills the screen. */
export function Figure({
  title,
  subtitle,
  class: extra = "",
  actions,
  onSave,
  children,
}: FigureProps): JSX.Element {
  const [isFull, toggleFull] = useFullScreen();
  return (
    <figure class={`plot ${extra}${isFull ? " full" : ""}`}>
      <figcaption>
        <span class="plot-title">
          <b>{title}</b> {subtitle && <Raised key={subtitle} text={subtitle} />}
        </span>
        {actions}
        {onSave && (
          <IconButton icon="download" class="save" label={`Save as PNG: ${title}`} onClick={onSave} />
        )}
        <IconButton
          icon={isFull ? "close" : "expand"}
          label={`${isFull ? "Leave full screen" : "Full screen"}: ${title}`}
          onClick={toggleFull}
        />
      </figcaption>
      {children}
    </figure>
  );
}
