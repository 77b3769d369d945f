import type { Dataset } from "../../data/dataset";
import type { Label } from "../../data/labels";

/** Some rows, and what a model made of them. A batch never ends inside a run of one group. */
export interface Scored {
  /** Its labels are not checked yet. */
  readonly data: Dataset<unknown>;
  /** Per row; checked. */
  readonly weights: Float64Array;
  /** One for each row, or one for each row and class. */
  readonly scores: Float64Array;
  readonly predictions: readonly Label[];
}

/** Measures predictions batch by batch, keeping as little as its figures need. */
export interface Tally<Figures> {
  add(scored: Scored): void;
  /** Called once, after rows of some weight. */
  figures(): Figures;
}

/** A weighted mean that grows. */
export class Mean {
  weight = 0;
  private total = 0;

  add(value: number, weight: number): void {
    this.total += weight * value;
    this.weight += weight;
  }

  get value(): number {
    return this.total / this.weight;
  }
}
