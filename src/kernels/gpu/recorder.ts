import type { BufferPool } from "../../devices/gpu/buffer-pool.ts";
import type { BufferRange } from "../../devices/gpu/slices.ts";
import type { Sweep, Workload } from "../../stepping/propagator.ts";
import type { Recorded, Recording } from "../../stepping/recording.ts";
import { RECORDING, RECORDS } from "./layouts.ts";

/** One of `words` in records.wgsl: a pair of 32-bit values. */
const WORD_BYTES = 8;

/** Consecutive steps of one window: how many of the run's steps lie behind it before them, and after them. */
export interface Stretch {
  before: number;
  after: number;
}

/** A recording's share of the buffer. */
interface Part extends Recorded {
  /** For each column of the host's, the device's. The device keeps an entry once, and in order. */
  places: Uint32Array;
  /** For each column of the host's, the species whose scale it has. */
  species: Uint32Array;
  columns: number;
  /** For each stretch, where its values start among those that are read back. */
  starts: number[];
}

/**
 * Tells a kernel what to keep of some stretches, and takes what it has kept: see records.wgsl.
 * A kernel records a state as it opens the next step, so a stretch's last state comes from its levels.
 */
export class Recorder {
  private readonly parts: Part[];
  private readonly stretches: Stretch[];
  private readonly table: Uint32Array;
  private readonly valueBytes: number;

  /** The stretches are in order. */
  constructor({ spaces: [space] }: Workload, { recorded = [] }: Sweep, stretches: Stretch[]) {
    const recordings = recorded.map(({ recording }) => recording);
    const tableLength = tableWords(recordings, space.size, stretches);
    this.stretches = stretches;
    this.table = new Uint32Array(RECORDS.words + 2 * tableLength);
    this.table[RECORDS.count] = recorded.length;

    let [tableUsed, valuesUsed] = [0, 0];
    this.parts = recorded.map(({ recording, values }, index) => {
      const header = this.table.subarray(RECORDS.recordings + index * RECORDING.end);
      const reserve = (field: number, words: number): Uint32Array => {
        header[field] = tableUsed;
        tableUsed += words;
        return this.table.subarray(RECORDS.words + 2 * header[field], RECORDS.words + 2 * tableUsed);
      };
      const entrySet = reserve(RECORDING.entrySet, setWords(space.size));
      const entryList = reserve(RECORDING.entryList, recording.entries.length);
      const columns = fillSet(entrySet, [recording.entries]);
      const places = recording.entries.map((entry) => placeInSet(entrySet, entry));
      for (let k = 0; k < places.length; k++) entryList[2 * places[k]] = recording.entries[k];

      const steps = stretches.map((stretch) => recording.steps.subarray(...innerRows(recording, stretch)));
      fillSet(reserve(RECORDING.stepSet, setWords(lastStep(stretches))), steps);
      header[RECORDING.columns] = columns;
      header[RECORDING.values] = tableLength + valuesUsed;
      const starts = steps.map(({ length }) => {
        valuesUsed += length * columns;
        return valuesUsed - length * columns;
      });
      const species = recording.entries.map((entry) => (entry * space.species.length) / space.size);
      return { recording, values, places, species, columns, starts };
    });
    this.valueBytes = WORD_BYTES * valuesUsed;
  }

  /** Sends the table. Returns what to read back once the kernel has finished: one range, or none. */
  send(buffers: Pick<BufferPool<"records">, "get" | "write">): BufferRange[] {
    const { table, valueBytes } = this;
    const buffer = buffers.get("records", table.byteLength + valueBytes);
    buffers.write("records", table);
    return valueBytes > 0 ? [{ buffer, offset: table.byteLength, size: valueBytes }] : [];
  }

  /** Fills in a stretch's rows from that range, the scale of each species, and the state that it ended in. */
  receive(stretch: number, pairs: Float32Array, scales: number[], last: Float64Array): void {
    for (const { recording, values, places, species, columns, starts } of this.parts) {
      const { entries } = recording;
      const [first, end] = innerRows(recording, this.stretches[stretch]);
      for (let row = first, start = starts[stretch]; row < end; row++, start += columns) {
        for (let k = 0; k < entries.length; k++) {
          const at = 2 * (start + places[k]);
          values[row * entries.length + k] = scales[species[k]] * (pairs[at] + pairs[at + 1]);
        }
      }
      recording.record(values, this.stretches[stretch].after, last);
    }
  }
}

/** The most bytes that a Recorder of these stretches takes on the device. */
export function recorderBytes({ spaces, recordings }: Workload, stretches: Stretch[]): number {
  let words = tableWords(recordings, spaces[0].size, stretches);
  for (const recording of recordings) {
    for (const stretch of stretches) {
      const [first, end] = innerRows(recording, stretch);
      words += (end - first) * recording.entries.length;
    }
  }
  return 4 * RECORDS.words + WORD_BYTES * words;
}

/** The rows that the kernel fills in: from the first, up to the second. */
function innerRows(recording: Recording, { before, after }: Stretch): [number, number] {
  return [recording.rowFrom(before + 1), recording.rowFrom(Math.max(after, before + 1))];
}

function tableWords(recordings: readonly Recording[], size: number, stretches: Stretch[]): number {
  const sets = setWords(size) + setWords(lastStep(stretches));
  return recordings.reduce((words, { entries }) => words + sets + entries.length, 0);
}

function lastStep(stretches: Stretch[]): number {
  return stretches.at(-1)?.after ?? 0;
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
