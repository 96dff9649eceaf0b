import type { NamedAxis } from "../solve/axes.ts";
import { SOLUTION_PALETTE } from "../solve/palettes.ts";
import { drawAxes, drawColourBar, drawRing } from "./annotations.ts";
import type { Point, Scene, Size } from "./FieldFigure.tsx";
import { isWithin, layOutMap, sharesOf } from "./map-layout.ts";
import type { Brush } from "./use-brush.ts";

/** The initial state under the brush. */
export function brushScene(size: Size, brush: Brush, axis: NamedAxis): Scene {
  const { nodes, lengths } = brush.state;
  const { box, bar } = layOutMap(size, lengths[0] / lengths[1], true);
  const touch = (point: Point): void => {
    const [across, up] = sharesOf(box, point);
    brush.touch(nodes.x[0] + across * lengths[0], nodes.y[0] + up * lengths[1]);
  };
  return {
    tiles: [{ box, clip: brush.clip, moment: 0 }],
    annotate(pen, pointer) {
      drawColourBar(pen, bar, brush.scale, SOLUTION_PALETTE);
      drawAxes(pen, box, nodes, axis);
      if (!pointer || !isWithin(box, pointer)) return;
      drawRing(
        pen,
        pointer,
        (brush.radius / lengths[0]) * box.width,
        (brush.radius / lengths[1]) * box.height,
      );
    },
    drag: { startsAt: (point) => isWithin(box, point), move: touch, end: brush.lift },
  };
}
