import { reading } from "../solve/axes.ts";
import type { Palette } from "../solve/palettes.ts";
import { drawAxes, drawColourBar, drawNote, drawRing } from "./annotations.ts";
import type { Scene, Size } from "./FieldFigure.tsx";
import type { Reel } from "./film.ts";
import { isWithin, layOutMap, sharesOf } from "./map-layout.ts";
import type { Showing } from "./showing.ts";

const PROBE_RADIUS = 4.5;

export interface PlaneProbe {
  /** As shares of the domain's sides. */
  at: readonly [across: number, up: number];
  move(across: number, up: number): void;
}

interface FieldMap {
  showing: Showing;
  reel: Reel;
  palette: Palette;
  /** Null if there is no field to show. */
  shot: { window: number; moment: number } | null;
  probe: PlaneProbe;
  hasAxes?: boolean;
  /** Written over the field. */
  note?: string;
  /** A value in words: "u = 0.5". */
  say(value: number): string;
}

/** One field at one moment, with its colour bar and the probe. */
export function mapScene(size: Size, map: FieldMap): Scene {
  const { showing, reel, palette, shot, probe, hasAxes = false, note, say } = map;
  const { film, axes } = showing;
  const { box, bar } = layOutMap(size, film.aspect, hasAxes);
  return {
    tiles: shot ? [{ box, clip: reel.clipOf(shot.window), moment: shot.moment }] : [],
    annotate(pen) {
      const [across, up] = probe.at;
      pen.context.strokeStyle = pen.theme.grid;
      pen.context.strokeRect(box.left - 0.5, box.top - 0.5, box.width + 1, box.height + 1);
      drawColourBar(pen, bar, reel.scale, palette);
      if (hasAxes) drawAxes(pen, box, film.frame, axes.x);
      if (note) drawNote(pen, box, note);
      else
        drawRing(
          pen,
          { left: box.left + across * box.width, top: box.top + (1 - up) * box.height },
          PROBE_RADIUS,
        );
    },
    describe(point) {
      if (!shot || !isWithin(box, point)) return null;
      const { index, column, row } = film.nodeAt(...sharesOf(box, point));
      const value = film.valueAt(reel.framesOf(shot.window), shot.moment, index);
      const [x, y] = [film.frame.x[column], film.frame.y[row]].map((at) => reading(axes.x, at, 4));
      return `${Number.isNaN(value) ? "the steps failed here" : say(value)}\nx = ${x}, y = ${y}\nclick to probe`;
    },
    pick: (point) => isWithin(box, point) && probe.move(...sharesOf(box, point)),
  };
}
