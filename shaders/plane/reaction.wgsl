// The reaction's share of a solve. Newton's matrix is K + b - E: K + b is the same at every step, b is its lowest
// eigenvalue, and E is the rest of the reaction's slopes, a small block at each node. A pass inverts it approximately as
//
//   (s - E)^-1 (2s - b) (K + s)^-1,        s = b (1 + 4^damping) / 2
//
// which is a step of Peaceman and Rachford between diffusion and reaction. With s = b, only an error for which both K
// and E are large survives. Where there are such, a round of passes goes through deeper dampings first, each of which
// removes the errors for which one of the two is about 4^damping b.
//
// The stiffer of the two is inverted first, since the other would spread a huge residual where nothing takes it back.
// So if that is E, the factors are taken in the opposite order.
//
// The host generates reactionBlock, reactionSolve and reactionColumns from src/space/plane/rows.ts.
//
// Expects: blocks.wgsl, job.wgsl, nodes.wgsl, reactionBlock, reactionColumns, reactionSolve, SPECIES.

// A cap on the reported stiffness, far beyond any damping that a diffusion calls for.
const MOST_STIFFNESS = 16.0;

// [window][row][column][node]: (s - E)^-1 (2s - b), kept for after the diffusion's solve.
@group(0) @binding(5) var<storage, read_write> reactionSolves: array<f32>;

fn isReactionFirst() -> bool {
  return progress[window].stiffness > job.deepest;
}

fn blockIndex(row: u32, column: u32) -> u32 {
  return entryOf((window * SPECIES + row) * SPECIES + column, place);
}

// Measures E by the products of its opposite entries, which are the same in any units.
fn reportStiffness(slopes: Block) {
  var square = 0.0;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      square += abs(slopes[s][j] / job.species[s].lowestEigenvalue * slopes[j][s] / job.species[j].lowestEigenvalue);
    }
  }
  if square > 0.25 {
    atomicMax(&findings[window].stiffness, u32(min(0.5 * log2(1 + 2 * sqrt(square)) + 0.5, MOST_STIFFNESS)));
  }
}

// Returns the right side of the diffusion's solve.
fn beginReactionSolve(residual: Vector, slopes: Block) -> Vector {
  reportStiffness(slopes);
  // For each species, 2s - b and 1 / s.
  var gains: Vector;
  var inverseShifts: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    let species = job.species[s];
    gains[s] = species.lowestEigenvalue * f32(1u << (2u * min(progress[window].damping, species.deepest)));
    inverseShifts[s] = 2 / (species.lowestEigenvalue + gains[s]);
  }
  let inverted = inverse(reactionBlock(slopes, inverseShifts));
  // The reaction grows faster than the step can follow, so a root may lie on a branch that no smaller step leads to.
  if hasNegativePivot {
    reportFault();
  }

  if isReactionFirst() {
    return reactionSolve(inverted, inverseShifts, gains, residual);
  }
  let columns = reactionColumns(inverted, inverseShifts, gains);
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      reactionSolves[blockIndex(s, j)] = columns[j][s];
    }
  }
  return residual;
}

// The correction, from what the diffusion's solve gave.
fn endReactionSolve(diffused: Vector) -> Vector {
  if isReactionFirst() {
    return diffused;
  }
  var solved: Vector;
  for (var s = 0; s < SPECIES; s++) { // unrolled
    for (var j = 0; j < SPECIES; j++) { // unrolled
      solved[s] += reactionSolves[blockIndex(s, j)] * diffused[j];
    }
  }
  return solved;
}
