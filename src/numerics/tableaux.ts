/** A stiffly accurate Runge-Kutta method: its last stage is its result, so it needs no weights. */
export interface Tableau {
  matrix: number[][];
  /** When each stage is taken, as a share of the step. */
  abscissae: number[];
}

export const BACKWARD_EULER: Tableau = { matrix: [[1]], abscissae: [1] };

export const LOBATTO_IIIC_2: Tableau = {
  matrix: [
    [1 / 2, -1 / 2],
    [1 / 2, 1 / 2],
  ],
  abscissae: [0, 1],
};

const LOBATTO_IIIC_3: Tableau = {
  matrix: [
    [1 / 6, -1 / 3, 1 / 6],
    [1 / 6, 5 / 12, -1 / 12],
    [1 / 6, 2 / 3, 1 / 6],
  ],
  abscissae: [0, 1 / 2, 1],
};

const ROOT_6 = Math.sqrt(6);

const RADAU_IIA_3: Tableau = {
  matrix: [
    [(88 - 7 * ROOT_6) / 360, (296 - 169 * ROOT_6) / 1800, (-2 + 3 * ROOT_6) / 225],
    [(296 + 169 * ROOT_6) / 1800, (88 + 7 * ROOT_6) / 360, (-2 - 3 * ROOT_6) / 225],
    [(16 - ROOT_6) / 36, (16 + ROOT_6) / 36, 1 / 9],
  ],
  abscissae: [(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1],
};

/** The method for BDF's first `order - 1` steps. A fixed number of steps may be one order lower than the rest. */
export function startingTableau(order: number): Tableau {
  if (order <= 3) return LOBATTO_IIIC_2;
  return order <= 5 ? LOBATTO_IIIC_3 : RADAU_IIA_3;
}
