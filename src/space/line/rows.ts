import type { ElementRows, ElementSide, NodeRows } from "../../linear/rows.ts";
import type { Algebra } from "../../numerics/algebra.ts";
import type { Term } from "./equation.ts";

/** What the elements beside a node need of it. */
export interface NodeValues<T> {
  /** -dt u', as the step approximates it. */
  rate: T[];
  /** What the mass matrix multiplies in the residual, and in Newton's matrix. */
  load: T[];
  loadMatrix: T[][];
}

/** An element's mass matrix is [[firstMass, sharedMass], [sharedMass, secondMass]]. */
export interface ElementShape<T> {
  area: T;
  inverseLength: T;
  firstMass: T;
  sharedMass: T;
  secondMass: T;
}

/** One species' terms in an element. `flow` comes from `LineRows.flow`. */
export interface ElementTerms<T> {
  capacity: Term<T>;
  flow: Term<T>;
  drift: Term<T>;
}

/**
 * The residual dt R(u) - M(u) dt u' of a `LineEquation`, and Newton's matrix for it, a node or an element at a
 * time. The host, the CPU's kernels and the shaders all take their rows from here, each in its own algebra.
 * A species' capacity is given either at the nodes, if it is constant, or in the elements; in the other place it is 0.
 */
export class LineRows<T> {
  private readonly algebra: Algebra<T>;
  private readonly dt: T;
  private readonly weight: T;

  /** `weight` is the derivative of the step's dt u' by the state. */
  constructor(algebra: Algebra<T>, dt: T, weight: T) {
    this.algebra = algebra;
    this.dt = dt;
    this.weight = weight;
  }

  nodeValues(rate: T[], loads: Term<T>[], capacities: T[]): NodeValues<T> {
    const { sum, difference, product } = this.algebra;
    return {
      rate,
      load: loads.map(({ value }, row) => sum(product(this.dt, value), product(capacities[row], rate[row]))),
      loadMatrix: loads.map(({ byValue }, row) =>
        byValue.map((slope, column) =>
          difference(this.inertia(capacities[row], row, column), product(this.dt, slope)),
        ),
      ),
    };
  }

  /** The part of a node's rows that the mass matrix's diagonal gives. */
  diagonal(mass: T, { load, loadMatrix }: NodeValues<T>): NodeRows<T> {
    const weighed = (entry: T): T => this.algebra.product(mass, entry);
    return { residual: load.map(weighed), rowSum: loadMatrix.map((row) => row.map(weighed)) };
  }

  /** What flows in at an end. */
  end(area: T, inflows: Term<T>[]): NodeRows<T> {
    const through = (entry: T): T => this.algebra.product(this.dt, area, entry);
    return {
      residual: inflows.map(({ value }) => through(value)),
      rowSum: inflows.map(({ byValue }) => byValue.map((slope) => this.negative(through(slope)))),
    };
  }

  /** A flow through the whole element in the time dt. Its `byGradient` is by the difference of the two nodes. */
  flow({ area, inverseLength }: ElementShape<T>, { value, byValue, byGradient }: Term<T>): Term<T> {
    const through = (...factors: T[]): T => this.algebra.product(this.dt, area, ...factors);
    return {
      value: through(value),
      byValue: byValue.map((slope) => through(slope)),
      byGradient: byGradient.map((slope) => through(inverseLength, slope)),
    };
  }

  /** An element's part. Unless `withDiagonal`, the caller adds `diagonal`, which it can do once for each node. */
  element(
    shape: ElementShape<T>,
    terms: ElementTerms<T>[],
    nodes: NodeValues<T>[],
    withDiagonal: boolean = false,
  ): ElementRows<T> {
    const [first, second] = [0, 1].map((side) => this.elementSide(shape, terms, nodes, side, withDiagonal));
    return { first, second, flow: terms.map(({ flow }) => flow.value) };
  }

  private elementSide(
    { firstMass, sharedMass, secondMass, inverseLength }: ElementShape<T>,
    terms: ElementTerms<T>[],
    nodes: NodeValues<T>[],
    side: number,
    withDiagonal: boolean,
  ): ElementSide<T> {
    const { number, sum, difference, product } = this.algebra;
    const [here, there] = [nodes[side], nodes[1 - side]];
    const mass = side === 0 ? firstMass : secondMass;
    const volume = sum(mass, sharedMass);
    // The first node gains the flow and the second loses it; a gradient grows with the second node's value.
    const signed = (value: T): T => (side === 0 ? value : this.negative(value));
    const diagonal = (entry: T): T => (withDiagonal ? entry : number(0));
    const rows: ElementSide<T> = { residual: [], rowSum: [], coupling: [] };

    for (const [row, { capacity, flow, drift }] of terms.entries()) {
      const massRate = sum(product(mass, here.rate[row]), product(sharedMass, there.rate[row]));
      const gained = (entry: T): T => product(this.dt, volume, entry);
      const inElement = ({ rate }: NodeValues<T>): T =>
        sum(product(capacity.value, rate[row]), product(this.dt, drift.value));
      rows.residual[row] = sum(
        product(mass, sum(diagonal(here.load[row]), inElement(here))),
        product(sharedMass, sum(there.load[row], inElement(there))),
      );
      [rows.rowSum[row], rows.coupling[row]] = [[], []];
      for (const column of terms.keys()) {
        const inertia = this.inertia(capacity.value, row, column);
        const ofNeighbour = product(sharedMass, sum(there.loadMatrix[row][column], inertia));
        const ofNode = product(mass, sum(diagonal(here.loadMatrix[row][column]), inertia));
        const byMean = sum(
          gained(drift.byValue[column]),
          signed(flow.byValue[column]),
          product(capacity.byValue[column], massRate),
        );
        const byRise = sum(
          flow.byGradient[column],
          signed(gained(product(inverseLength, drift.byGradient[column]))),
        );
        rows.rowSum[row][column] = difference(sum(ofNeighbour, ofNode), byMean);
        rows.coupling[row][column] = difference(sum(byRise, product(number(0.5), byMean)), ofNeighbour);
      }
    }
    return rows;
  }

  private inertia(capacity: T, row: number, column: number): T {
    return row === column ? this.algebra.product(capacity, this.weight) : this.algebra.number(0);
  }

  private negative(value: T): T {
    return this.algebra.difference(this.algebra.number(0), value);
  }
}
