import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Vector } from "../../optimize/vector";
import type { Grading } from "./grades";
import { type Costing, type PairLoss, SweptPairs } from "./pair-loss";

/** A tree takes 9 bytes a grade. With more grades than this, most of its steps wait for memory. */
const MOST_GRADES_UNBANDED = 2 ** 17;
/** Four full levels of a tree. */
const GRADES_PER_BAND = 8 ** 4;

/** The pairs whose grades lie in different bands, and those whose grades lie in one. Each pair is in one of the two. */
function splitByBand(grading: Grading, width: number): [across: Grading, within: Grading] {
  const { starts, grades } = grading;
  const [bands, offsets] = [new Int32Array(grades.length), new Int32Array(grades.length)];
  const bandStarts = [0];
  for (let group = 1; group < starts.length; group++) {
    for (let i = starts[group - 1]; i < starts[group]; i++) {
      bands[i] = Math.floor(grades[i] / width);
      offsets[i] = grades[i] % width;
      if (i > starts[group - 1] && bands[i] !== bands[i - 1]) bandStarts.push(i);
    }
    bandStarts.push(starts[group]);
  }
  return [
    { ...grading, grades: bands },
    { ...grading, grades: offsets, starts: Int32Array.from(bandStarts) },
  ];
}

/**
 * Cuts the order-statistic tree in two, so that either part stays in the processor's cache. One sweep has the upper
 * levels, with bands of neighbouring grades for its leaves. Then each band is swept as a group of its own.
 */
export class BandedPairs implements PairLoss {
  readonly slopes: Vector;
  readonly curvatures: Vector;
  private readonly across: SweptPairs;
  private readonly within: SweptPairs;
  private readonly product: Vector;

  constructor(engine: Engine, scope: Scope, grading: Grading, costing: Costing, width = GRADES_PER_BAND) {
    const [across, within] = splitByBand(grading, width);
    this.within = new SweptPairs(engine, scope, within, costing, "tree");
    this.across = new SweptPairs(engine, scope, across, costing, "tree", this.within.spare);
    [this.slopes, this.curvatures, this.product] = Array.from({ length: 3 }, () => this.across.slopes.zeros(scope));
  }

  *valueAt(scores: Vector): Steps<number> {
    const { across, within } = this;
    const value = (yield* across.valueAt(scores)) + (yield* within.valueAt(scores));
    this.slopes.combine(1, across.slopes, 1, within.slopes);
    this.curvatures.combine(1, across.curvatures, 1, within.curvatures);
    return value;
  }

  *hessianTimes(change: Vector, product: Vector): Steps {
    yield* this.across.hessianTimes(change, product);
    yield* this.within.hessianTimes(change, this.product);
    product.addScaled(1, this.product);
  }
}

/** Sums over the pairs by order-statistic trees. */
export function pairsByTrees(engine: Engine, scope: Scope, grading: Grading, costing: Costing): PairLoss {
  const { starts, grades } = grading;
  return starts.some((end) => end > 0 && grades[end - 1] >= MOST_GRADES_UNBANDED)
    ? new BandedPairs(engine, scope, grading, costing)
    : new SweptPairs(engine, scope, grading, costing, "tree");
}
