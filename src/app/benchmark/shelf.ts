import { REPORT_BYTES, type Report, readReport } from "../../studies/bench/report.ts";
import { messageOf } from "../ui/format.ts";
import { createStore, type Store } from "../ui/store.ts";

/** A report on show. */
export interface Shelved {
  id: number;
  /** Where it came from. */
  source: string;
  report: Report;
}

export const THIS_MACHINE = "This machine";
const MOST_REPORTS = 12;

/** Outside the view, so that a look at another view loses nothing. */
export const shelf: Store<Shelved[]> = createStore<Shelved[]>([]);
let nextId = 1;

export function shelve(source: string, report: Report): void {
  shelf.set([...shelf.get(), { id: nextId++, source, report }]);
}

export function unshelve(id: number): void {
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
