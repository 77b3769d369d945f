import type { Steps } from "../../../../bindings/job";
import type { Struct } from "../../../../bindings/struct";
import { Vector } from "../../../optimize/vector";
import type { TrainingSet } from "../../definition";
import type { LinearProblem } from "../linear-problem";
import { inUsedColumns } from "../per-feature";

/** One machine's options, each with an entry for every feature. */
export interface PriorLists {
  readonly signs: readonly number[] | undefined;
  readonly means: readonly number[] | undefined;
  readonly scales: readonly number[] | undefined;
}

/**
 * R(w) = ½‖scale∘(w − mean)‖² under sign constraints, in the dual.
 * Ramanan, "Dual Coordinate Solvers for Large-Scale Structural SVMs", 2013, sections 5 and 6.
 */
export class Prior {
  readonly struct: Struct<"WeightPrior">;
  private readonly means: Vector;
  private readonly variances: Vector;
  private readonly unclipped: Vector;
  private readonly shift: Vector;
  private readonly pull: Vector;

  /** Sets the problem's weights to those of β = 0. */
  constructor(
    private readonly problem: LinearProblem,
    data: TrainingSet,
    lists: PriorLists,
  ) {
    const { engine, scope, weights } = problem;
    const load = (list: readonly number[] | undefined, usual: number): Vector =>
      Vector.of(engine, scope, inUsedColumns(list, data, weights.length, usual));
    const signs = load(lists.signs, 0);
    this.means = load(lists.means, 0);
    this.variances = load(
      lists.scales?.map((scale) => 1 / scale ** 2),
      1,
    );
    this.unclipped = load(lists.means, 0);
    [this.shift, this.pull] = [weights.zeros(scope), weights.zeros(scope)];
    weights.keepSigns(this.means, signs);
    this.struct = scope.struct("WeightPrior", {
      variances: this.variances.block,
      signs: signs.block,
      unclipped: this.unclipped.block,
    });
  }

  /** Each example's curvature in the dual: ‖x/scale‖². */
  *squaredNorms(): Steps<Vector> {
    const { engine, scope, x, terms } = this.problem;
    const norms = terms.costs.zeros(scope);
    yield [engine.split("priorSquaredNorms", x.split(2), x.struct, this.variances.block, norms.block)];
    return norms;
  }

  /** R(w), and its conjugate at Xᵀβ, which is Xᵀβ·w − R(w). */
  values(): { penalty: number; conjugate: number } {
    const { shift, pull, means, variances } = this;
    const { weights } = this.problem;
    shift.combine(1, weights, -1, means);
    const penalty = pull.quotient(shift, variances).dot(shift) / 2;
    pull.combine(1, this.unclipped, -1, means).quotient(pull, variances);
    return { penalty, conjugate: pull.dot(weights) - penalty };
  }
}

/** The weight for every feature, where those that no example has follow the prior alone; and what those cost. */
export function withUnusedFeatures(
  weights: Float64Array,
  used: Int32Array,
  means: readonly number[],
  { signs, scales }: PriorLists,
): { weights: Float64Array; penalty: number } {
  const all = new Float64Array(means.length);
  let penalty = 0;
  for (let column = 0, place = 0; column < all.length; column++) {
    if (used[place] === column) all[column] = weights[place++];
    else if (means[column] * (signs?.[column] ?? 0) >= 0) all[column] = means[column];
    else penalty += (means[column] * (scales?.[column] ?? 1)) ** 2 / 2;
  }
  return { weights: all, penalty };
}
