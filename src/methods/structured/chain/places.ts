import { GrowingArray } from "../../../data/growing-array";

const TILE = 4;

/** Gives each weight of a chain a place of its own for good, while features and classes keep arriving. */
export class ChainPlaces {
  /** The places given so far. */
  length = 0;
  /** [from][to]. */
  readonly steps: number[][] = [];
  /** Per tile of four classes, where each feature's weights start. */
  private readonly starts: GrowingArray<Int32Array>[] = [];

  get tiles(): number {
    return this.starts.length;
  }

  cover(features: number, classes: number): void {
    while (this.steps.length < classes) this.steps.push([]);
    for (const row of this.steps) while (row.length < classes) row.push(this.length++);
    while (TILE * this.tiles < classes) this.starts.push(new GrowingArray((length) => new Int32Array(length)));
    const known = this.starts.map(({ length }) => length);
    const all = this.starts.map((starts) => (starts.extend(features - starts.length, 0), starts.values));
    // One feature's tiles are read together, so they lie together where they can.
    for (let feature = Math.min(...known); feature < features; feature++) {
      for (let tile = 0; tile < all.length; tile++) {
        if (feature < known[tile]) continue;
        all[tile][feature] = this.length;
        this.length += TILE;
      }
    }
  }

  /** [listed feature][tile]. */
  tilesOf(features: Int32Array): Int32Array {
    const { tiles } = this;
    const places = new Int32Array(features.length * tiles);
    this.starts.forEach(({ values }, tile) => {
      for (let i = 0; i < features.length; i++) places[i * tiles + tile] = values[features[i]];
    });
    return places;
  }

  /** The weights of the listed features and classes, laid out [feature][class] and then [from][to]. */
  gather(weights: Float64Array, features: Int32Array, classes: readonly number[]): Float64Array {
    const [places, { tiles }] = [this.tilesOf(features), this];
    const out = new Float64Array((features.length + classes.length) * classes.length);
    let at = 0;
    for (let i = 0; i < features.length; i++)
      for (const own of classes) out[at++] = weights[places[i * tiles + Math.floor(own / TILE)] + (own % TILE)];
    for (const from of classes) for (const to of classes) out[at++] = weights[this.steps[from][to]];
    return out;
  }
}
