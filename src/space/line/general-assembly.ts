import { type Expression, isNumber } from "../../formula/tree.ts";
import type { LinearisedTerms, Stage } from "../discretisation.ts";
import type { BlockSystem } from "./block-elimination.ts";
import type { LineEquation } from "./equation.ts";
import { endNode, type LineMesh, nodeMasses } from "./mesh.ts";
import type { EquationInputs, EquationValues } from "./term-values.ts";

/** A copy of a larger matrix would come from main memory, and save little. */
const MOST_KEPT_ENTRIES = 2 ** 20;

/** What the solvers of one line share. */
export interface Linearisation {
  equation: LineEquation;
  inputs: EquationInputs;
  slopes: EquationValues;
}

/**
 * Writes Newton's matrix on a general line into `blocks`. A node's block has a row for each stage and species,
 * the species running fastest. Each `entry` below is a place within a block.
 */
export class Assembly {
  readonly blocks: BlockSystem;
  private readonly line: Linearisation;
  private readonly mesh: LineMesh;
  private readonly nodeMass: Float64Array;
  private readonly weights: Float64Array;
  private readonly dt: number;
  private readonly size: number;
  /** The elements' part of the three diagonals, where only the reactions and the ends vary. */
  private readonly fixedPart: Float64Array[] | null = null;

  constructor(line: Linearisation, weights: Float64Array, dt: number, blocks: BlockSystem) {
    const { mesh, species, fixedJacobian } = line.equation;
    const stages = Math.sqrt(weights.length);
    this.blocks = blocks;
    this.line = line;
    this.mesh = mesh;
    this.nodeMass = nodeMasses(mesh);
    this.weights = weights;
    this.dt = dt;
    this.size = stages * species.length;
    if (fixedJacobian || line.slopes.elements.varies || blocks.excess.length > MOST_KEPT_ENTRIES) return;
    for (let stage = 0; stage < stages; stage++)
      for (const own of species.keys()) this.addElementTerms(stage, own, new Float64Array());
    this.fixedPart = [blocks.excess, blocks.toPrevious, blocks.toNext].map((diagonal) => diagonal.slice());
  }

  assemble(stages: readonly Stage[], terms: LinearisedTerms): void {
    const { blocks, fixedPart } = this;
    const { equation, inputs, slopes } = this.line;
    for (const [k, diagonal] of [blocks.excess, blocks.toPrevious, blocks.toNext].entries()) {
      if (fixedPart) diagonal.set(fixedPart[k]);
      else diagonal.fill(0);
    }
    for (const [index, stage] of stages.entries()) {
      // A complex solve has the same stage twice.
      if (stage !== stages[index - 1]) {
        inputs.set(stage.state, stage.time, slopes.elements.varies);
        slopes.update();
      }
      for (const species of equation.species.keys()) {
        if (!fixedPart) this.addElementTerms(index, species, stage.change);
        this.addNodeTerms(index, species, terms);
      }
    }
  }

  private addElementTerms(stage: number, species: number, change: Float64Array): void {
    const { mesh, size, weights } = this;
    const { equation, slopes } = this.line;
    const { capacity, flow, drift } = equation.species[species];
    const count = equation.species.length;
    const stages = size / count;
    const row = (stage * count + species) * size;
    const ofElements = (tree: Expression): Float64Array => slopes.elements.of(tree);

    for (let other = 0; other < stages; other++)
      this.addMass(
        row + other * count + species,
        weights[stage * stages + other],
        ofElements(capacity.value),
      );
    for (let other = 0; other < count; other++) {
      const entry = row + stage * count + other;
      const transport = [flow.byValue, flow.byGradient, drift.byValue, drift.byGradient].map(
        (by) => by[other],
      );
      if (!transport.every(isZero)) this.addTransport(entry, transport.map(ofElements));
      if (!isZero(capacity.byValue[other]))
        this.addCapacitySlope(
          entry,
          ofElements(capacity.byValue[other]),
          change.subarray(species * mesh.nodes),
        );
    }
  }

  private addNodeTerms(stage: number, species: number, terms: LinearisedTerms): void {
    const { mesh, size, dt } = this;
    const { equation, slopes } = this.line;
    const { load, ends } = equation.species[species];
    const count = equation.species.length;
    const row = (stage * count + species) * size;
    const ownStage = row + stage * count;
    for (const [other, slope] of load.byValue.entries()) {
      if (terms !== "all" || isZero(slope)) continue;
      if (mesh.isLumped) this.addLumpedLoad(ownStage + other, slopes.nodes.of(slope));
      else this.addLoad(ownStage + other, slopes.nodes.of(slope));
    }
    const { excess, toPrevious, toNext } = this.blocks;
    for (const [side, end] of ends.entries()) {
      const block = endNode(mesh, side) * size * size;
      if (end?.dirichlet) {
        for (const diagonal of [excess, toPrevious, toNext])
          diagonal.fill(0, block + row, block + row + size);
        excess[block + ownStage + species] = 1;
      } else if (end) {
        for (const [other, slope] of end.inflow.byValue.entries()) {
          excess[block + ownStage + other] -= dt * mesh.endAreas[side] * slopes.ends[side].of(slope)[0];
        }
      }
    }
  }

  /**
   * Adds element e's matrix for one entry: the sums of its first row and of its second, and what
   * multiplies the other node's unknown in each.
   */
  private add(
    e: number,
    entry: number,
    firstSum: number,
    firstCross: number,
    secondSum: number,
    secondCross: number,
  ): void {
    const { excess, toPrevious, toNext } = this.blocks;
    const area = this.size * this.size;
    const first = e * area + entry;
    const second = e + 1 < this.mesh.nodes ? first + area : entry;
    excess[first] += firstSum;
    toNext[first] -= firstCross;
    excess[second] += secondSum;
    toPrevious[second] -= secondCross;
  }

  private addMass(entry: number, weight: number, capacities: Float64Array): void {
    const { elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const factor = weight * capacities[e];
      const shared = factor * sharedMass[e];
      this.add(e, entry, factor * firstMass[e] + shared, shared, factor * secondMass[e] + shared, shared);
    }
  }

  /** A lumped mass couples no nodes. */
  private addLumpedLoad(entry: number, slopes: Float64Array): void {
    const { nodeMass, dt } = this;
    const { excess } = this.blocks;
    const area = this.size * this.size;
    for (let node = 0; node < nodeMass.length; node++)
      excess[node * area + entry] -= dt * nodeMass[node] * slopes[node];
  }

  private addLoad(entry: number, slopes: Float64Array): void {
    const { nodes, elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const first = -this.dt * slopes[e];
      const second = -this.dt * slopes[e + 1 < nodes ? e + 1 : 0];
      const ofFirst = sharedMass[e] * first;
      const ofSecond = sharedMass[e] * second;
      this.add(
        e,
        entry,
        firstMass[e] * first + ofSecond,
        ofSecond,
        secondMass[e] * second + ofFirst,
        ofFirst,
      );
    }
  }

  private addTransport(
    entry: number,
    [flowByValue, flowByGradient, driftByValue, driftByGradient]: Float64Array[],
  ): void {
    const { elements, lengths, areas, firstMass, sharedMass, secondMass } = this.mesh;
    const { dt } = this;
    for (let e = 0; e < elements; e++) {
      const firstShare = firstMass[e] + sharedMass[e];
      const secondShare = secondMass[e] + sharedMass[e];
      const carried = areas[e] * flowByValue[e];
      const conducted = areas[e] * flowByGradient[e];
      const perLength = -dt / lengths[e];
      const first = -dt * (firstShare * driftByValue[e] + carried);
      const second = -dt * (secondShare * driftByValue[e] - carried);
      const firstCross = first / 2 + perLength * (firstShare * driftByGradient[e] + conducted);
      const secondCross = second / 2 - perLength * (secondShare * driftByGradient[e] - conducted);
      this.add(e, entry, first, firstCross, second, secondCross);
    }
  }

  private addCapacitySlope(entry: number, slopes: Float64Array, change: Float64Array): void {
    const { nodes, elements, firstMass, sharedMass, secondMass } = this.mesh;
    for (let e = 0; e < elements; e++) {
      const next = change[e + 1 < nodes ? e + 1 : 0];
      const first = slopes[e] * (firstMass[e] * change[e] + sharedMass[e] * next);
      const second = slopes[e] * (sharedMass[e] * change[e] + secondMass[e] * next);
      this.add(e, entry, first, first / 2, second, second / 2);
    }
  }
}

function isZero(tree: Expression): boolean {
  return isNumber(tree, 0);
}
