// What a kernel keeps of the steps inside its windows: the picture, snapshots and probes. Each is a recording,
// with a row for some steps of the run and a column for some entries of the state. recorder.ts is the host's side.
//
// Expects: nothing.

const MOST_RECORDINGS = 3u;
const NOT_KEPT = 0xffffffffu;

// All but `columns` are places in `words`.
struct Recording {
  stepSet: u32,
  entrySet: u32,
  // A word for each column, which starts with its entry.
  entryList: u32,
  columns: u32,
  // [row][column], each as hi and lo.
  values: u32,
}

struct Records {
  count: u32,
  recordings: array<Recording, MOST_RECORDINGS>,
  // A set has a word for every 32 numbers: a bit for each, and how many members come before them all.
  words: array<vec2u>,
}

@group(0) @binding(5) var<storage, read_write> records: Records;

fn membersBefore(word: vec2u, number: u32) -> u32 {
  return word.y + countOneBits(word.x & ((1u << (number % 32u)) - 1u));
}

fn placeInSet(start: u32, number: u32) -> u32 {
  let word = records.words[start + number / 32u];
  return select(NOT_KEPT, membersBefore(word, number), ((word.x >> (number % 32u)) & 1u) == 1u);
}

fn recordingCount() -> u32 {
  return records.count;
}

// Where the row starts for the state after so many steps of the run; or NOT_KEPT.
fn keptRow(recording: u32, step: u32) -> u32 {
  let header = records.recordings[recording];
  let row = placeInSet(header.stepSet, step);
  return select(header.values + row * header.columns, NOT_KEPT, row == NOT_KEPT);
}

// An entry's column; or NOT_KEPT.
fn keptColumn(recording: u32, entry: u32) -> u32 {
  return placeInSet(records.recordings[recording].entrySet, entry);
}

// How many columns belong to earlier entries. `entry` may be the state's size.
fn columnsBefore(recording: u32, entry: u32) -> u32 {
  return membersBefore(records.words[records.recordings[recording].entrySet + entry / 32u], entry);
}

fn keptEntry(recording: u32, column: u32) -> u32 {
  return records.words[records.recordings[recording].entryList + column].x;
}

fn record(row: u32, column: u32, value: vec2f) {
  if row != NOT_KEPT && column != NOT_KEPT {
    records.words[row + column] = bitcast<vec2u>(value);
  }
}
