import type { Size } from "./iterate.ts";

/** Every iteration's increment, with each species measured against its own size. */
export class Increments {
  /** The size of the latest iterate. */
  scale: Size;
  private readonly history: Size[] = [];

  constructor(scale: Size) {
    this.scale = scale;
  }

  record(increment: Size): void {
    this.history.push(increment);
  }

  /** All against the latest scale, so that their ratios are those of the norms. */
  relative(): number[] {
    return this.history.map(({ bySpecies }) => this.relate(bySpecies));
  }

  /** The largest of the species' norms, each over that species' size. */
  relate(norms: number[]): number {
    const { overall, bySpecies } = this.scale;
    return Math.max(...norms.map((size, s) => size / (bySpecies[s] || overall || 1)));
  }
}
