import type { JSX } from "preact";

const PATHS = {
  play: "M6 4l10 6-10 6z",
  pause: "M5.5 4.5h2.5v11h-2.5zM12 4.5h2.5v11h-2.5z",
  previous: "M5 5v10M15 5l-7 5 7 5z",
  next: "M15 5v10M5 5l7 5-7 5z",
  download: "M10 3.5v9M6.5 9.5l3.5 3.5 3.5-3.5M4.5 16.5h11",
  expand: "M4 8V4h4M12 4h4v4M16 12v4h-4M8 16H4v-4",
  help: "M7.2 7.5a2.8 2.8 0 1 1 4.2 2.4c-.9.6-1.4 1-1.4 2.1M10 15.2v.1",
  sidebar: "M3.5 4.5h13v11h-13zM8 4.5v11",
  close: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  moon: "M16.5 11.5a6.8 6.8 0 1 1-8-8 5.8 5.8 0 0 0 8 8z",
  sun: "M13 10a3 3 0 1 1-6 0 3 3 0 0 1 6 0M10 2.5v2M10 15.5v2M2.5 10h2M15.5 10h2M4.7 4.7l1.4 1.4M13.9 13.9l1.4 1.4M4.7 15.3l1.4-1.4M13.9 6.1l1.4-1.4",
};

interface IconButtonProps {
  icon: keyof typeof PATHS;
  /** Read out, and shown on hover. */
  label: string;
  onClick: () => void;
  disabled?: boolean;
  class?: string;
}

export function IconButton({ icon, label, class: extra = "", ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class={`icon-button ${extra}`} aria-label={label} title={label} {...rest}>
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path d={PATHS[icon]} />
      </svg>
    </button>
  );
}
