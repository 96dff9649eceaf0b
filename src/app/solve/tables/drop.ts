import { useEffect } from "preact/hooks";
import { createStore } from "../../ui/store.ts";

/** Files that were dropped, until the form of the tables has loaded and taken them. */
export const dropped = createStore<File[]>([]);

/** Takes files from anywhere on the page, which the browser would otherwise open in its place. Says if any wait. */
export function useDroppedFiles(): boolean {
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (event.type === "drop") dropped.set([...dropped.get(), ...event.dataTransfer.files]);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "drop"] as const)
      addEventListener(type, handle, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return dropped.use().length > 0;
}
