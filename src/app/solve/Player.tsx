import type { ComponentChildren, JSX } from "preact";
import { IconButton } from "../ui/Icon.tsx";
import { Raised } from "../ui/Raised.tsx";
import type { Caption } from "./narration.ts";
import type { Playback } from "./playback.ts";
import type { Run } from "./runs.ts";

interface PlayerProps {
  run: Run | null;
  playback: Playback;
  caption: Caption;
  /** More buttons, after the caption. */
  children: ComponentChildren;
}

export function Player({ run, playback, caption: [lead, sentence], children }: PlayerProps): JSX.Element {
  const { k, playing, toggle, seek } = playback;
  const last = (run?.steps.length ?? 1) - 1;

  return (
    <section class="player" aria-label="Iterations">
      <div class="transport">
        <IconButton
          icon="previous"
          label="Previous iteration (←)"
          disabled={!run}
          onClick={() => seek(k - 1)}
        />
        <IconButton
          icon={playing ? "pause" : "play"}
          label={`${playing ? "Pause" : "Play"} (Space)`}
          class="play"
          disabled={!run}
          onClick={toggle}
        />
        <IconButton icon="next" label="Next iteration (→)" disabled={!run} onClick={() => seek(k + 1)} />
        <input
          type="range"
          aria-label="Iteration"
          aria-valuetext={`${k} of ${last}`}
          min={0}
          max={last}
          value={k}
          disabled={!run}
          onInput={(event) => seek(event.currentTarget.valueAsNumber)}
        />
        <span key={k} class="counter">
          <i>k</i> = <b>{k}</b> <small>of {last}</small>
        </span>
      </div>
      <p class="narration" aria-live={playing ? "off" : "polite"}>
        <span key={lead + sentence}>
          <b>{lead}</b> <Raised text={sentence} />
        </span>
      </p>
      <div class="aids">{children}</div>
    </section>
  );
}
