import { useLayoutEffect, useMemo } from "preact/hooks";
import { createStore } from "../ui/store.ts";
import { createCanvasPainter } from "./canvas-painter.ts";
import type { Painter } from "./clips.ts";
import { type Display, GpuPainter, openDisplay } from "./gpu-painter.ts";

/** Null until a device is ready, where there is none, and once it is lost. */
const display = createStore<Display | null>(null);
let hasAsked = false;

async function open(): Promise<void> {
  hasAsked = true;
  try {
    const opened = await openDisplay();
    display.set(opened);
    await opened.gpu.device.lost;
  } catch {
    // The 2D canvas draws the same pictures, so there is nothing to report.
  }
  display.set(null);
}

/** The GPU's painter while there is a device, and otherwise a 2D canvas's. */
export function usePainter(): Painter {
  if (!hasAsked) open();
  const current = display.use();
  const painter = useMemo(() => (current ? new GpuPainter(current) : createCanvasPainter()), [current]);
  useLayoutEffect(() => {
    painter.canvas.dataset.painter = current ? "gpu" : "canvas";
    return () => painter.dispose();
  }, [painter]);
  return painter;
}
