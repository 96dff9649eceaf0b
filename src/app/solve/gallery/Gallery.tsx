import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { type PresetName, presetNotes } from "../../../problem/presets.ts";
import { IconButton } from "../../ui/Icon.tsx";
import { createScale } from "../../ui/scale.ts";
import { colourAxis } from "../frames.ts";
import { paint } from "../paint.ts";
import { SOLUTION_PALETTE } from "../palettes.ts";
import { presetGroups } from "./preset-groups.ts";
import { sketch } from "./sketch.ts";
import "./gallery.css";

interface GalleryProps {
  current: PresetName | null;
  onChoose: (name: PresetName) => void;
  onClose: () => void;
}

export default function Gallery({ current, onChoose, onClose }: GalleryProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const groups = useMemo(presetGroups, []);
  // Through the dialog's own `close`, which gives the focus back.
  const close = (): void => dialog.current?.close();
  const choose = (name: PresetName): void => {
    onChoose(name);
    close();
  };
  return (
    <dialog ref={dialog} class="gallery" aria-label="Gallery of problems" onClose={onClose}>
      <header>
        <h2>Problems</h2>
        <p class="hint">Each sketch has time across and x upward.</p>
        <IconButton icon="close" label="Close the gallery" onClick={close} />
      </header>
      {groups.map(({ title, names }) => (
        <section key={title}>
          <h3>{title}</h3>
          <div class="cards">
            {names.map((name) => (
              <button key={name} type="button" aria-pressed={name === current} onClick={() => choose(name)}>
                <Sketch name={name} />
                <b>{presetNotes[name].title.replaceAll(" = ", "\u00a0=\u00a0")}</b>
                <span class="hint">{presetNotes[name].note}</span>
              </button>
            ))}
          </div>
        </section>
      ))}
    </dialog>
  );
}

function Sketch({ name }: { name: PresetName }): JSX.Element {
  const host = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    const controller = new AbortController();
    sketch(name, controller.signal).then(
      (frame) => {
        if (!frame) return;
        const scale = createScale(colourAxis(frame, [frame.low, frame.high]), [], false);
        host.current?.replaceChildren(paint(frame, frame.values, scale, SOLUTION_PALETTE));
      },
      // Without its sketch, a card still has its words.
      () => {},
    );
    return () => controller.abort();
  }, [name]);
  return <span ref={host} class="sketch" />;
}
