/** The filmstrip around its tiles: perforated bands, numbers, and the thread across each seam. */
import { JUMP_COLOUR } from "../solve/Sections.tsx";
import type { Pen } from "./FieldFigure.tsx";
import type { Piece } from "./strip-layout.ts";

const STOCK = { light: "#20242c", dark: "#3a414d" };
const EXACT = "#00714f";
const HOLES_A_SIDE = 6;
const STITCHES = 5;
/** Smaller tiles would be hidden by their numbers. */
const LEAST_NUMBERED = 36;
const BADGE_HEIGHT = 14;

export interface StripMarks {
  /** The window that the large picture shows. */
  current: number;
  exactWindows: number;
  /** False before the first fine sweep, when there are no jumps to span. */
  isSewn: boolean;
}

export function drawStrip(pen: Pen, pieces: Piece[], { current, exactWindows, isSewn }: StripMarks): void {
  for (const [window, piece] of pieces.entries()) {
    drawStock(pen, piece, window === current);
    if (isSewn) drawThread(pen, piece);
    drawNumber(pen, piece, window + 1, window < exactWindows);
  }
}

function drawStock({ context, theme }: Pen, { tile, film }: Piece, isCurrent: boolean): void {
  const band = tile.top - film.top;
  const holes = Math.round((HOLES_A_SIDE * tile.width) / Math.min(tile.width, tile.height));
  const pitch = film.width / holes;
  context.fillStyle = isCurrent ? theme.accent : STOCK[theme.name];
  context.fillRect(film.left, film.top, 1, film.height);
  context.fillRect(film.left + film.width - 1, film.top, 1, film.height);
  context.beginPath();
  for (const top of [film.top, tile.top + tile.height]) {
    context.rect(film.left, top, film.width, band);
    for (let hole = 0; hole < holes; hole++)
      context.roundRect(
        film.left + (hole + 0.3) * pitch,
        top + 0.28 * band,
        0.4 * pitch,
        0.44 * band,
        band / 9,
      );
  }
  context.fill("evenodd");
}

function drawThread({ context }: Pen, { tile, seam }: Piece): void {
  if (seam < 0.5) return;
  const thickness = Math.min(seam, Math.max(1.25, tile.height / 36));
  const left = tile.left + tile.width;
  context.beginPath();
  for (let turn = 0; turn <= 2 * STITCHES; turn++)
    context.lineTo(left + (turn % 2) * seam, tile.top + (turn / (2 * STITCHES)) * tile.height);
  [context.strokeStyle, context.lineWidth, context.lineJoin] = [JUMP_COLOUR, thickness, "round"];
  context.stroke();
}

function drawNumber({ context, theme }: Pen, { tile }: Piece, number: number, isExact: boolean): void {
  if (Math.min(tile.width, tile.height) < LEAST_NUMBERED) return;
  const text = isExact ? `${number} exact` : String(number);
  context.font = `600 10px ${theme.font}`;
  context.fillStyle = isExact ? EXACT : "#000000a0";
  context.beginPath();
  context.roundRect(tile.left + 1, tile.top, context.measureText(text).width + 7, BADGE_HEIGHT, [0, 0, 4, 0]);
  context.fill();
  [context.fillStyle, context.textAlign, context.textBaseline] = ["#ffffff", "left", "middle"];
  context.fillText(text, tile.left + 4, tile.top + BADGE_HEIGHT / 2 + 0.5);
}
