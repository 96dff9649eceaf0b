/** Where one field and its colour bar go in a figure. */
import type { Box } from "./clips.ts";
import type { Point, Size } from "./FieldFigure.tsx";

/** A thinner domain is stretched to this, so that there is something to see. */
const MOST_ASPECT = 4;
/** For a row of labels along the domain's sides. */
const AXIS_ROOM = 18;
/** Half a label's height, since a bar's last tick lies on its end. */
const OVERHANG = 7;
const BAR = { gap: 8, thickness: 9, roomBeside: 54, roomBelow: 32 };

export interface MapLayout {
  box: Box;
  bar: Box;
}

export function shownAspect(aspect: number): number {
  return Math.max(1 / MOST_ASPECT, Math.min(MOST_ASPECT, aspect));
}

/** The bar goes beside the field or below it, whichever leaves the field larger. */
export function layOutMap(size: Size, aspect: number, hasAxes: boolean): MapLayout {
  const axis = hasAxes ? AXIS_ROOM : 0;
  const largestBox = (right: number, below: number): Box => {
    const room = { width: size.width - axis - right, height: size.height - OVERHANG - below };
    const height = Math.max(1, Math.floor(Math.min(room.height, room.width / shownAspect(aspect))));
    const width = Math.floor(height * shownAspect(aspect));
    const left = axis + Math.floor((room.width - width) / 2);
    return { left, top: OVERHANG + Math.floor((room.height - height) / 2), width, height };
  };
  const [narrow, low] = [
    largestBox(BAR.roomBeside, Math.max(axis, OVERHANG)),
    largestBox(0, axis + BAR.roomBelow),
  ];
  return narrow.height >= low.height
    ? { box: narrow, bar: { ...narrow, left: narrow.left + narrow.width + BAR.gap, width: BAR.thickness } }
    : { box: low, bar: { ...low, top: low.top + low.height + axis + BAR.gap / 2, height: BAR.thickness } };
}

/** From the box's lower left corner, as shares of its sides. */
export function sharesOf(box: Box, { left, top }: Point): [across: number, up: number] {
  return [(left - box.left) / box.width, 1 - (top - box.top) / box.height];
}

export function isWithin(box: Box, point: Point): boolean {
  return sharesOf(box, point).every((share) => share >= 0 && share <= 1);
}
