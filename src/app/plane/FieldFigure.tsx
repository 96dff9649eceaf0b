import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Palette } from "../solve/palettes.ts";
import { Figure } from "../ui/Figure.tsx";
import { downloadPng } from "../ui/png.ts";
import { Raised } from "../ui/Raised.tsx";
import { type Theme, useTheme } from "../ui/theme.ts";
import { createCanvasPainter } from "./canvas-painter.ts";
import type { Tile } from "./clips.ts";
import { usePainter } from "./use-painter.ts";

export interface Size {
  width: number;
  height: number;
}

/** In CSS pixels from the figure's top left. */
export interface Point {
  left: number;
  top: number;
}

export interface Pen {
  context: CanvasRenderingContext2D;
  theme: Theme;
}

/** What a figure shows at its present size, and how it answers the pointer. */
export interface Scene {
  tiles: Tile[];
  /** Draws over the tiles and around them. */
  annotate(pen: Pen, pointer: Point | null): void;
  /** The text under the pointer. */
  describe?(point: Point): string | null;
  /** A click, a tap, or a mouse's drag. */
  pick?(point: Point): void;
  /** Takes every drag, so that a finger does not scroll the page. */
  drag?: { startsAt(point: Point): boolean; move(point: Point): void; end(): void };
}

interface FieldFigureProps {
  title: string;
  subtitle: string;
  /** For a screen reader. */
  description: string;
  class: string;
  palette: Palette;
  compose: (size: Size) => Scene;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** Too small to lay anything out in. */
const LEAST_SIDE = 40;

/** A titled picture of fields: the painter's canvas, under a canvas of annotations. */
export function FieldFigure({
  description,
  palette,
  compose,
  children,
  ...figure
}: FieldFigureProps): JSX.Element {
  const { title, subtitle } = figure;
  const theme = useTheme();
  const painter = usePainter();
  const host = useRef<HTMLDivElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);
  /** The pointer that is dragging. */
  const dragging = useRef<number | null>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  const [pointer, setPointer] = useState<Point | null>(null);
  const scene = Math.min(size.width, size.height) < LEAST_SIDE ? null : compose(size);

  useLayoutEffect(() => {
    const element = host.current as HTMLElement;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    // A reset of the graphics driver leaves 2D canvases blank.
    element.addEventListener("contextrestored", measure, { capture: true });
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    host.current?.prepend(painter.canvas);
    return () => painter.canvas.remove();
  }, [painter]);

  const draw = (target = painter): void => {
    const context = overlay.current?.getContext("2d");
    if (!scene || !context) return;
    const [width, height] = [size.width, size.height].map((length) => Math.round(length * devicePixelRatio));
    for (const canvas of [target.canvas, context.canvas])
      if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    target.draw(scene.tiles, palette, devicePixelRatio);
    context.clearRect(0, 0, width, height);
    context.save();
    context.scale(devicePixelRatio, devicePixelRatio);
    scene.annotate({ context, theme }, pointer);
    context.restore();
  };
  useLayoutEffect(() => draw());

  const save = (): void => {
    // A WebGPU canvas cannot be read once it has been presented.
    const copy = createCanvasPainter();
    draw(copy);
    const top = overlay.current as HTMLCanvasElement;
    const details = { title: `${title} ${subtitle}`, legend: [], theme, beneath: copy.canvas };
    downloadPng(`parareal-${title.toLowerCase()}.png`, top, details);
  };

  const locate = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, top } = (host.current as HTMLElement).getBoundingClientRect();
    return { left: clientX - left, top: clientY - top };
  };
  const picksByDrag = (event: PointerEvent): boolean => event.pointerType !== "touch" && event.buttons === 1;
  const onPointerDown = (event: PointerEvent): void => {
    if (event.button !== 0 || !event.isPrimary) return;
    if (scene?.drag?.startsAt(locate(event))) {
      dragging.current = event.pointerId;
      host.current?.setPointerCapture(event.pointerId);
      scene.drag.move(locate(event));
    } else if (picksByDrag(event)) scene?.pick?.(locate(event));
  };
  const onPointerMove = (event: PointerEvent): void => {
    setPointer(locate(event));
    if (dragging.current === event.pointerId) scene?.drag?.move(locate(event));
    if (picksByDrag(event)) scene?.pick?.(locate(event));
  };
  const endDrag = ({ pointerId }: PointerEvent): void => {
    if (dragging.current !== pointerId) return;
    dragging.current = null;
    scene?.drag?.end();
  };
  const onPointerUp = (event: PointerEvent): void => {
    endDrag(event);
    if (event.pointerType === "touch") scene?.pick?.(locate(event));
  };

  const reading = pointer && scene?.describe?.(pointer);
  return (
    <Figure {...figure} onSave={save}>
      <div class="plot-area">
        <div
          ref={host}
          class={`plot-host fields${scene?.drag ? " paintable" : ""}`}
          role="img"
          aria-label={`${title}: ${description}`}
          onPointerDown={onPointerDown}
          onPointerMove={onPointerMove}
          onPointerUp={onPointerUp}
          onPointerCancel={endDrag}
          onPointerLeave={() => setPointer(null)}
        >
          <canvas ref={overlay} />
        </div>
        {reading && (
          <div class="readout" style={{ left: `${pointer.left}px`, top: `${pointer.top}px` }}>
            <div style={{ translate: `${(-100 * pointer.left) / size.width}% calc(-100% - 12px)` }}>
              <Raised text={reading} />
            </div>
          </div>
        )}
      </div>
      {children}
    </Figure>
  );
}
