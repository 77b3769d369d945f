import type { F64s } from "../../../bindings/block";
import type { Engine, Split } from "../../../bindings/engine";
import { PairLossKind } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Struct } from "../../../bindings/struct";
import { sequence } from "../../data/column-map";
import { sumInSlabs } from "../../optimize/slabs";
import { Vector } from "../../optimize/vector";
import type { Grading } from "./grades";
import type { RankLoss, RankSettings } from "./options";
import type { Runs } from "./runs";

const KINDS: Record<RankLoss, PairLossKind> = {
  hinge: PairLossKind.Hinge,
  "squared-hinge": PairLossKind.SquaredHinge,
  huber: PairLossKind.Huber,
  logistic: PairLossKind.Logistic,
};
const SORTED_ROW_NANOSECONDS = 30;
const SWEPT_ROW_NANOSECONDS = 20;
const RUN_NANOSECONDS = 6;

export type Costing = Pick<RankSettings, "C" | "loss">;

/** C·Σ loss over the pairs, as a function of the examples' scores. */
export interface PairLoss {
  /** The first and second derivative by each score, at the scores that were valued last. */
  readonly slopes: Vector;
  readonly curvatures: Vector;
  valueAt(scores: Vector): Steps<number>;
  /** product = Hessian·change, at those scores too. It is not for the hinge loss, which has no Hessian. */
  hessianTimes(change: Vector, product: Vector): Steps;
}

/** Memory that holds nothing between calls. Sums over the same examples can share it, if they have no more groups. */
interface Spare {
  readonly room: F64s;
  /** It has two halves, as `sides` do. */
  readonly products: Vector;
}

/**
 * Sorts each group by score and sweeps it, so that no pair is ever visited. Groups run side by side. The sweeps
 * keep their sums in an order-statistic tree (Kuo, Lee and Lin), or go once for each grade (Chapelle and Keerthi).
 */
export class SweptPairs implements PairLoss {
  readonly struct: Struct<"GradedGroups">;
  readonly slopes: Vector;
  readonly curvatures: Vector;
  readonly spare: Spare;
  /** Each has a half for the rows as the worse of their pairs, and one for them as the better. */
  private readonly sides: { readonly slopes: Vector; readonly curvatures: Vector };
  private readonly values: Vector;
  private readonly sorts: Split;
  private readonly sweeps: Split;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    { data, starts, grades }: Grading,
    { C, loss }: Costing,
    by: "tree" | "grade",
    spare?: Spare,
  ) {
    const [examples, groups] = [grades.length, starts.length - 1];
    const both = (): Vector => Vector.of(engine, scope, 2 * examples);
    this.sides = { slopes: both(), curvatures: both() };
    this.spare = spare ?? { room: scope.f64({ room: 32 * groups + 10 * examples }), products: both() };
    this.slopes = this.sides.slopes.subarray(0, examples);
    this.curvatures = this.sides.curvatures.subarray(0, examples);
    this.values = Vector.of(engine, scope, 2 * groups);
    this.sorts = { count: groups, nanosecondsEach: (SORTED_ROW_NANOSECONDS * examples) / groups };
    this.sweeps = { count: 2 * groups, nanosecondsEach: (SWEPT_ROW_NANOSECONDS * examples) / groups };
    this.struct = scope.struct("GradedGroups", {
      kind: KINDS[loss],
      usesTree: by === "tree",
      C,
      examples,
      starts: scope.i32(starts),
      grades: scope.i32(grades),
      weights: scope.f64(data.weights),
      order: scope.i32(sequence(examples)),
      placedScores: scope.f64({ room: examples }),
      placedGrades: scope.i32({ room: examples }),
      placedWeights: scope.f64({ room: examples }),
      room: this.spare.room,
    });
  }

  *valueAt(scores: Vector): Steps<number> {
    const { engine, struct, values, sides, slopes, curvatures } = this;
    yield [engine.split("sortGradedGroups", this.sorts, struct, scores.block)];
    yield [engine.split("sweepPairLosses", this.sweeps, struct, values.block, slopes.block, curvatures.block)];
    slopes.addScaled(1, sides.slopes.subarray(slopes.length));
    curvatures.addScaled(1, sides.curvatures.subarray(slopes.length));
    return values.sum();
  }

  *hessianTimes(change: Vector, product: Vector): Steps {
    const { products } = this.spare;
    yield [this.engine.split("sweepPairProducts", this.sweeps, this.struct, change.block, products.block)];
    product.product(this.curvatures, change).addScaled(1, products).addScaled(1, products.subarray(product.length));
  }
}

/** Visits every pair, but as two scores and never as the difference of two rows. */
export class ListedPairs implements PairLoss {
  readonly struct: Struct<"PairRuns">;
  readonly slopes: Vector;
  readonly curvatures: Vector;
  /** Those two, and then the value. */
  private readonly sums: Vector;
  private readonly scores: Vector;
  private readonly split: Split;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    { better, firsts, ends, costs, margins }: Runs,
    weights: Float64Array,
    { C, loss }: Costing,
  ) {
    const [examples, count] = [weights.length, better.length];
    this.sums = Vector.of(engine, scope, 2 * examples + 1);
    this.slopes = this.sums.subarray(0, examples);
    this.curvatures = this.sums.subarray(examples, 2 * examples);
    this.scores = this.slopes.zeros(scope);
    const pairs = ends.reduce((total, end, run) => total + end - firsts[run], 0);
    this.split = { count, nanosecondsEach: RUN_NANOSECONDS + ((loss === "logistic" ? 10 : 1) * pairs) / count };
    this.struct = scope.struct("PairRuns", {
      kind: KINDS[loss],
      count,
      examples,
      better: scope.i32(better),
      firsts: scope.i32(firsts),
      ends: scope.i32(ends),
      costs: Vector.of(engine, scope, costs).scale(C).block,
      margins: scope.f64(margins),
      weights: scope.f64(weights),
    });
  }

  *valueAt(scores: Vector): Steps<number> {
    const { engine, struct, sums } = this;
    this.scores.assign(scores);
    yield* sumInSlabs(engine, this.split, sums.block, (split, slabs, round) =>
      engine.split("sumPairRuns", split, slabs, round, struct, scores.block),
    );
    return sums.view[sums.length - 1];
  }

  hessianTimes(change: Vector, product: Vector): Steps {
    const { engine, struct, scores } = this;
    return sumInSlabs(engine, this.split, product.block, (split, slabs, round) =>
      engine.split("sumPairRunProducts", split, slabs, round, struct, scores.block, change.block),
    );
  }
}
