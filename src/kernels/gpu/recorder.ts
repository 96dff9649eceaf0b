import type { BufferPool } from "../../devices/gpu/buffer-pool.ts";
import type { BufferRange } from "../../devices/gpu/slices.ts";
import type { Job, Sweep } from "../../stepping/propagator.ts";
import type { Recorded, Recording } from "../../stepping/recording.ts";
import type { GroupPlan } from "./groups.ts";
import { RECORDING, RECORDS } from "./layouts.ts";

/** One of `words` in records.wgsl: a pair of 32-bit values. */
const WORD_BYTES = 8;

/** A recording's share of the buffer. */
interface Part extends Recorded {
  /** For each column of the host's, the device's. The device keeps an entry once, and in order. */
  places: Uint32Array;
  /** For each column of the host's, the species whose scale it has. */
  species: Uint32Array;
  columns: number;
  /** For each job, where its values start among those that are read back. */
  starts: number[];
}

/**
 * Tells a kernel what to keep of some jobs, and takes what it has kept: see records.wgsl.
 * A kernel records a state as it opens the next step, so a job's last state comes from its levels.
 */
export class Recorder {
  private readonly parts: Part[];
  private readonly jobs: Job[];
  /** What to read back once the kernel has finished: one range, or none. */
  readonly ranges: BufferRange[];

  /** Sends the table. The jobs are in order. */
  constructor(buffers: BufferPool<string>, { space }: GroupPlan, { recorded = [] }: Sweep, jobs: Job[]) {
    const recordings = recorded.map(({ recording }) => recording);
    const tableLength = tableWords(recordings, space.size, jobs);
    this.jobs = jobs;
    const table = new Uint32Array(RECORDS.words + 2 * tableLength);
    table[RECORDS.count] = recorded.length;

    let [tableUsed, valuesUsed] = [0, 0];
    this.parts = recorded.map(({ recording, values }, index) => {
      const header = table.subarray(RECORDS.recordings + index * RECORDING.end);
      const reserve = (field: number, words: number): Uint32Array => {
        header[field] = tableUsed;
        tableUsed += words;
        return table.subarray(RECORDS.words + 2 * header[field], RECORDS.words + 2 * tableUsed);
      };
      const entrySet = reserve(RECORDING.entrySet, setWords(space.size));
      const entryList = reserve(RECORDING.entryList, recording.entries.length);
      const columns = fillSet(entrySet, [recording.entries]);
      const places = recording.entries.map((entry) => placeInSet(entrySet, entry));
      for (let k = 0; k < places.length; k++) entryList[2 * places[k]] = recording.entries[k];

      const steps = jobs.map((job) => recording.steps.subarray(...innerRows(recording, job)));
      fillSet(reserve(RECORDING.stepSet, setWords(lastStep(jobs))), steps);
      header[RECORDING.columns] = columns;
      header[RECORDING.values] = tableLength + valuesUsed;
      const starts = steps.map(({ length }) => {
        valuesUsed += length * columns;
        return valuesUsed - length * columns;
      });
      const species = recording.entries.map((entry) => (entry * space.species.length) / space.size);
      return { recording, values, places, species, columns, starts };
    });
    const size = WORD_BYTES * valuesUsed;
    const buffer = buffers.get("records", table.byteLength + size);
    buffers.write("records", table);
    this.ranges = size > 0 ? [{ buffer, offset: table.byteLength, size }] : [];
  }

  /** Fills in a job's rows from that range, the scale of each species, and the state that it ended in. */
  receive(position: number, pairs: Float32Array, scales: number[], last: Float64Array): void {
    for (const { recording, values, places, species, columns, starts } of this.parts) {
      const { entries } = recording;
      const [first, end] = innerRows(recording, this.jobs[position]);
      for (let row = first, start = starts[position]; row < end; row++, start += columns) {
        for (let k = 0; k < entries.length; k++) {
          const at = 2 * (start + places[k]);
          values[row * entries.length + k] = scales[species[k]] * (pairs[at] + pairs[at + 1]);
        }
      }
      recording.record(values, this.jobs[position].to, last);
    }
  }
}

/** The most bytes that a Recorder of these jobs takes on the device. */
export function recorderBytes({ space, recordings }: GroupPlan, jobs: Job[]): number {
  let words = tableWords(recordings, space.size, jobs);
  for (const recording of recordings) {
    for (const job of jobs) {
      const [first, end] = innerRows(recording, job);
      words += (end - first) * recording.entries.length;
    }
  }
  return 4 * RECORDS.words + WORD_BYTES * words;
}

/** The rows that the kernel fills in: from the first, up to the second. */
function innerRows(recording: Recording, { from, to }: Job): [number, number] {
  return [recording.rowFrom(from + 1), recording.rowFrom(Math.max(to, from + 1))];
}

function tableWords(recordings: readonly Recording[], size: number, jobs: Job[]): number {
  const sets = setWords(size) + setWords(lastStep(jobs));
  return recordings.reduce((words, { entries }) => words + sets + entries.length, 0);
}

function lastStep(jobs: Job[]): number {
  return jobs.at(-1)?.to ?? 0;
}

function setWords(largest: number): number {
  return (largest >>> 5) + 1;
}

/** Returns how many members the set has. */
function fillSet(set: Uint32Array, lists: Uint32Array[]): number {
  for (const numbers of lists)
    for (let i = 0; i < numbers.length; i++) set[2 * (numbers[i] >>> 5)] |= 1 << (numbers[i] % 32);
  let members = 0;
  for (let at = 0; at < set.length; at += 2) {
    set[at + 1] = members;
    members += countBits(set[at]);
  }
  return members;
}

function placeInSet(set: Uint32Array, member: number): number {
  const at = 2 * (member >>> 5);
  return set[at + 1] + countBits(set[at] & ~(-1 << (member % 32)));
}

function countBits(word: number): number {
  let count = 0;
  for (let left = word; left !== 0; left &= left - 1) count++;
  return count;
}
