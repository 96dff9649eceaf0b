import type { JSX } from "preact";
import { UPDATE_COLOURS } from "../../../studies/figure/colours.ts";
import { inkFor, useTheme } from "../../ui/theme.ts";

/** Three levels at a window's edge, the last on the edge itself: where each is, and where it should be. */
const LEVELS = [
  { x: 16, old: 62, right: 42 },
  { x: 46, old: 59, right: 29 },
  { x: 76, old: 56, right: 16 },
];

/** Update I moves every level by the last one's correction; update II moves each onto the solution. */
export function LevelsDiagram(): JSX.Element {
  const theme = useTheme();
  const shared = LEVELS[2].right - LEVELS[2].old;
  return (
    <svg
      class="levels"
      viewBox="0 0 220 84"
      role="img"
      aria-label="Update I lifts three levels by one amount, and two of them miss the solution. Update II lifts each onto it."
    >
      {(["I", "II"] as const).map((update, panel) => (
        <g key={update} transform={`translate(${112 * panel})`}>
          <path d="M4 47.2L100 5.6" stroke={theme.muted} stroke-width="5" opacity="0.3" />
          <path d="M76 2V68" stroke={theme.muted} stroke-dasharray="2 3" />
          {LEVELS.map(({ x, old, right }) => {
            const moved = update === "I" ? old + shared : right;
            return (
              <g key={x} stroke={inkFor(UPDATE_COLOURS[update], theme)} stroke-width="1.5">
                <path d={`M${x} ${old}V${moved + 5}m-3 4l3 -4l3 4`} fill="none" />
                <circle cx={x} cy={old} r="3" fill={theme.surface} stroke={theme.muted} />
                <circle cx={x} cy={moved} r="2.5" fill={inkFor(UPDATE_COLOURS[update], theme)} />
              </g>
            );
          })}
          <text x="46" y="80" text-anchor="middle" font-size="12" fill={theme.ink}>
            update {update}
          </text>
        </g>
      ))}
    </svg>
  );
}
