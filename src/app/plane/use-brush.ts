import { useMemo, useRef, useState } from "preact/hooks";
import { MOST_PAINTED_POINTS, paintedPoints, type Stroke } from "../../problem/paint.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesOf } from "../../problem/species.ts";
import type { Draft } from "../solve/draft.ts";
import { speciesDraft } from "../solve/species-edits.ts";
import { createScale, extent, type Scale } from "../ui/scale.ts";
import { type Clip, makeClip } from "./clips.ts";
import { InitialState } from "./initial-state.ts";
import type { Showing } from "./showing.ts";
import { roundFor, tidyStroke } from "./strokes.ts";

/** The brush's radius, as a share of the domain's shorter side. */
export const BRUSH_SIZES = { least: 0.02, usual: 0.07, most: 0.3 };
const NO_STROKES: Stroke[] = [];

/** The form, and the valid plane that it holds. */
export interface Easel {
  draft: Draft;
  spec: Spec;
}

export interface Brush {
  state: InitialState;
  /** The initial state, with the stroke under way. */
  clip: Clip;
  scale: Scale;
  size: number;
  /** In the domain's units. Never under the mesh's spacing, or a dab could miss every node. */
  radius: number;
  value: number;
  /** Whether the last stroke was dropped, for lack of room in the spec. */
  isFull: boolean;
  setSize(size: number): void;
  setValue(value: number): void;
  /** Begins a stroke or continues it, at a point of the domain. */
  touch(x: number, y: number): void;
  lift(): void;
  /** Absent when there is nothing to undo or to clear. */
  undo?: () => void;
  clear?: () => void;
}

/** Paints the species on show. Each finished stroke is an edit of the form. Null without an easel. */
export function useBrush(easel: Easel | null, { species: index, range }: Showing): Brush | null {
  const [size, setSize] = useState(BRUSH_SIZES.usual);
  const [values, setValues] = useState<Record<string, number>>({});
  // A ref, since a tap may end before the page has drawn its start.
  const trail = useRef<Stroke["points"]>([]);
  const [drawnTrail, setDrawnTrail] = useState(trail.current);
  const [cleared, setCleared] = useState<Record<string, Stroke[]>>({});
  const [fullAt, setFullAt] = useState<Stroke[]>();

  const species = easel && speciesOf(easel.spec.problem)[index];
  const strokes = species?.paint ?? NO_STROKES;
  const ground = useMemo(() => {
    if (!easel || !species) return null;
    const state = new InitialState(easel.spec, index);
    return { state, dry: state.painted(strokes) };
  }, [easel?.spec, index]);
  // The runs that painting starts must not change the colours under the brush.
  const filmRange = useMemo(() => range, [ground === null, index]);

  const chosen = species ? values[species.name] : undefined;
  const look = useMemo(() => {
    if (!ground) return null;
    const { state, dry } = ground;
    const [low, high] = extent([dry, filmRange, [chosen ?? null]]);
    const scale = createScale({ range: [low, high] }, [], false);
    const value = chosen ?? contrasting(dry, scale);
    const radius = Number(Math.max(size * Math.min(...state.lengths), state.spacing).toPrecision(2));
    const wet = drawnTrail.length > 0 ? [tidyStroke({ value, radius, points: drawnTrail })] : [];
    return { state, scale, value, radius, clip: makeClip(state.nodes, state.painted(wet, dry), scale) };
  }, [ground, filmRange, chosen, size, drawnTrail]);
  if (!easel || !species || !look) return null;

  const { name } = species;
  const { value, radius } = look;
  const setValue = (next: number): void => setValues({ ...values, [name]: next });
  const keep = (next: Stroke[]): void =>
    speciesDraft(easel.draft, name).edit({ "problem.paint": next.length > 0 ? next : null });
  const extend = (points: Stroke["points"]): void => {
    trail.current = points;
    setDrawnTrail(points);
  };
  const clear = (): void => {
    setCleared({ [name]: strokes });
    keep([]);
  };
  const undo = (): void => {
    keep(strokes.length > 0 ? strokes.slice(0, -1) : cleared[name]);
    setCleared({});
  };
  return {
    ...look,
    size,
    isFull: fullAt === strokes,
    setSize,
    setValue,
    touch: (x, y) => extend([...trail.current, [x, y]]),
    lift() {
      if (trail.current.length === 0) return;
      const next = [...strokes, tidyStroke({ value, radius, points: trail.current })];
      extend([]);
      setValue(value);
      if (paintedPoints(next) > MOST_PAINTED_POINTS) setFullAt(strokes);
      else keep(next);
    },
    ...((strokes.length > 0 || Object.hasOwn(cleared, name)) && { undo }),
    ...(strokes.length > 0 && { clear }),
  };
}

/** The end of the scale that is further from most of the field, so that a first stroke shows. */
function contrasting(field: Float64Array, scale: Scale): number {
  const mean = field.reduce((sum, value) => sum + value, 0) / field.length;
  return roundFor(scale.value(1) - scale.value(0), scale.value(scale.position(mean) > 0.6 ? 0 : 1));
}
