import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { type PresetName, presetNotes } from "../../../problem/presets.ts";
import { IconButton } from "../../ui/Icon.tsx";
import { pictureOf } from "./pictures.ts";
import { presetGroups } from "./preset-groups.ts";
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
        <p class="hint">
          A line’s picture has time across and x upward. A plane’s shows it midway and at the end.
        </p>
        <IconButton icon="close" label="Close the gallery" onClick={close} />
      </header>
      {groups.map(({ title, names }) => (
        <section key={title}>
          <h3>{title}</h3>
          <div class="cards">
            {names.map((name) => (
              <button
                key={name}
                type="button"
                value={name}
                aria-pressed={name === current}
                onClick={() => choose(name)}
              >
                <img src={pictureOf(name)} alt="" />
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
