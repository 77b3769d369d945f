// The ways to set a machine's sigmoid: section 5.2 of Keerthi, Sindhwani and Chapelle.
import { LAYOUTS } from "../../../../bindings/generated/assembly";
import type { Steps } from "../../../../bindings/job";
import type { Problem } from "../../../methods/problems";
import type { Vector } from "../../../optimize/vector";
import { type HeldOutTable, rowsOf } from "./table";

export const SIGMOIDS = ["direct", "fitted"] as const;

export type SigmoidName = (typeof SIGMOIDS)[number];

/** The paper's t: the log-odds that one deviation of the scores stands for. */
const SHARPNESS = 10;
/** Keeps the slope finite when all the scores are equal. */
const LEAST_VARIANCE = 1e-12;

/** odds = slope·score + offset, where both depend on the scores. */
export interface Sigmoid {
  readonly slope: number;
  readonly offset: number;
  /** Turns the derivatives by the odds into those by the scores. */
  pullBack(derivatives: Vector): void;
}

/** Sets sigmoids one machine at a time, in the same working memory. */
export class Sigmoids {
  private readonly below: Vector;
  private readonly above: Vector;
  private readonly shares: Vector;
  private readonly work: Vector;

  constructor(private readonly table: HeldOutTable) {
    [this.below, this.above, this.shares, this.work] = Array.from({ length: 4 }, () => table.zeros());
  }

  *of(name: SigmoidName, problem: Problem, scores: Vector): Steps<Sigmoid> {
    this.table.sides(problem, this.below, this.above);
    const hasBothSides = this.below.sum() > 0 && this.above.sum() > 0;
    return name === "fitted" && hasBothSides ? yield* this.fitted(problem, scores) : this.direct(problem, scores);
  }

  /** (44) and (45), over the rows of the machine's own classes. */
  private direct(problem: Problem, scores: Vector): Sigmoid {
    const { table, below, above, work } = this;
    const weighDeviations = (): Vector => {
      table.sides(problem, below, above);
      const total = below.addScaled(1, above).sum();
      below.scale(total && 1 / total);
      return above.product(below, work.affine(1, scores, -below.dot(scores)));
    };
    const variance = weighDeviations().dot(work) + LEAST_VARIANCE;
    const slope = SHARPNESS / Math.sqrt(variance);
    const pullBack = (derivatives: Vector): void =>
      void derivatives.combine(slope, derivatives, (-slope * derivatives.dot(scores)) / variance, weighDeviations());
    return { slope, offset: 0, pullBack };
  }

  /** Platt's sigmoid, (47) to (54): it moves with the scores so as to keep the gradient of its own loss at 0. */
  private *fitted(problem: Problem, scores: Vector): Steps<Sigmoid> {
    const { table, below, above, shares, work } = this;
    const { slope, offset } = yield* this.fitPlatt(scores);
    const pullBack = (derivatives: Vector): void => {
      table.sides(problem, below, above);
      const [low, high] = [1 / (below.sum() + 2), 1 - 1 / (above.sum() + 2)];
      table.logistic(shares, 1, work.affine(slope, scores, offset));
      work.combine(low, below, high, above);
      const weights = below.addScaled(1, above);
      const excess = above.product(weights, shares).addScaled(-1, work);
      const curvatures = weights.product(weights, shares).product(weights, work.affine(-1, shares, 1));
      const [bySlope, byOffset] = [derivatives.dot(scores), derivatives.sum()];
      const [first, mixed, second] = [work.product(curvatures, scores).dot(scores), work.sum(), curvatures.sum()];
      const determinant = first * second - mixed ** 2;
      derivatives.scale(slope);
      if (!(determinant > 1e-12 * first * second)) return;
      const toSlope = (second * bySlope - mixed * byOffset) / determinant;
      const toOffset = (first * byOffset - mixed * bySlope) / determinant;
      derivatives.addScaled(-toSlope, excess).addScaled(-slope * toSlope, work);
      derivatives.addScaled(-slope * toOffset, curvatures);
    };
    return { slope, offset, pullBack };
  }

  private *fitPlatt(scores: Vector): Steps<Pick<Sigmoid, "slope" | "offset">> {
    const { engine, weights } = this.table;
    const scope = engine.scope();
    const negatives = rowsOf(this.below);
    const rows = [...negatives, ...rowsOf(this.above)];
    const held = scope.struct("HeldOutScores", {
      classes: 2,
      byPairs: true,
      classStarts: scope.i32([0, negatives.length, rows.length]),
      weights: scope.f64(rows.map((row) => weights.view[row])),
      scores: scope.f64(rows.flatMap((row) => [scores.view[row], scores.view[row]])),
    });
    const [slopes, offsets] = [scope.f64(1), scope.f64(1)];
    const split = { count: 1, nanosecondsEach: 400 * rows.length, scratchBytes: LAYOUTS.SigmoidSums.bytes };
    yield [engine.split("fitSigmoids", split, held, slopes, offsets)];
    const [slope, offset] = [slopes.view[0], offsets.view[0]];
    scope.release();
    return { slope, offset };
  }
}
