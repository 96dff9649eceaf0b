import type { PresetName } from "../../../problem/presets.ts";

const FILES = import.meta.glob<string>("./pictures/*.webp", {
  eager: true,
  query: "?no-inline",
  import: "default",
});

/** The address of a preset's solution as a small picture. `npm run gallery` computes them. */
export function pictureOf(name: PresetName): string | undefined {
  return FILES[`./pictures/${name}.webp`];
}
