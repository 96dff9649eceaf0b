import { REPORT_BYTES, type Report, readReport } from "../../studies/bench/report.ts";
import { messageOf } from "../ui/format.ts";
import { createStore, type Store } from "../ui/store.ts";

/** A report on show. */
export interface Shelved {
  /** Its key in the browser's storage. Keys sort by age. */
  id: string;
  /** Where it came from. */
  source: string;
  report: Report;
  /** False where the browser refused to store it, so that a reload would lose it. */
  isKept: boolean;
}

export const THIS_MACHINE = "This machine";
const MOST_REPORTS = 12;
/** Each report has an entry of its own, so that two tabs never overwrite each other's. */
const KEY_PREFIX = "parareal-webgpu:benchmark:";

/** Outside the view, so that a look at another view loses nothing. */
export const shelf: Store<Shelved[]> = createStore(readKept());
let latestTime = 0;

// Another tab has added or closed a report.
addEventListener("storage", ({ key }) => {
  if (key?.startsWith(KEY_PREFIX)) shelf.set([...readKept(), ...shelf.get().filter(({ isKept }) => !isKept)]);
});

function readKept(): Shelved[] {
  const kept: Shelved[] = [];
  for (const id of keptKeys()) {
    try {
      const { source, report } = JSON.parse(localStorage[id]);
      kept.push({ id, source: String(source), report: readReport(JSON.stringify(report)), isKept: true });
    } catch {
      // Damaged, or a newer version's. It stays in storage for a page that can read it.
    }
  }
  return kept;
}

function keptKeys(): string[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(KEY_PREFIX))
      .sort();
  } catch {
    return [];
  }
}

function tryStorage(change: (storage: Storage) => void): boolean {
  try {
    change(localStorage);
    return true;
  } catch {
    return false;
  }
}

export function shelve(source: string, report: Report): void {
  latestTime = Math.max(Date.now(), latestTime + 1);
  const id = KEY_PREFIX + latestTime;
  const isKept = tryStorage((storage) => storage.setItem(id, JSON.stringify({ source, report })));
  shelf.set([...shelf.get(), { id, source, report, isKept }]);
}

/** Shelves a report in place of an earlier copy of the same measurement from the same source. */
export function reshelve(source: string, report: Report): void {
  for (const shelved of shelf.get()) {
    if (shelved.source === source && shelved.report.createdAt === report.createdAt) unshelve(shelved.id);
  }
  shelve(source, report);
}

export function unshelve(id: string): void {
  tryStorage((storage) => storage.removeItem(id));
  shelf.set(shelf.get().filter((shelved) => shelved.id !== id));
}

/** Shelves the files that are reports, and says what is wrong with each of the others. */
export async function openReports(files: File[]): Promise<string[]> {
  const faults: string[] = [];
  for (const file of files) {
    if (shelf.get().length >= MOST_REPORTS)
      return [
        ...faults,
        `${file.name}: ${MOST_REPORTS} reports are the most that can be open. Close one first.`,
      ];
    try {
      // One byte past the limit is enough to refuse it.
      shelve(file.name, readReport(await file.slice(0, REPORT_BYTES + 1).arrayBuffer()));
    } catch (error) {
      faults.push(`${file.name}: ${messageOf(error)}`);
    }
  }
  return faults;
}
