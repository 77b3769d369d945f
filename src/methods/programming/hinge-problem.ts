import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { DesignMatrix } from "../../optimize/design-matrix";
import { Vector } from "../../optimize/vector";

/**
 * Minimise Σ prices·|w| + Σ costs·max(0, y·(aims − f)), where f = x·w + bias and the bias is the last of the weights.
 * Its dual: maximise aims·β, for y·β between 0 and the costs, with Σβ = 0 and |Xᵀβ| ≤ prices.
 */
export class HingeProblem {
  readonly y: Vector;
  /** The score from which an example has no loss: y, unless its margin is narrowed. */
  readonly aims: Vector;
  readonly costs: Vector;
  /** One for each feature. */
  readonly prices: Vector;
  /** max(0, y·(aims − f)), at the weights last given to `objective`. */
  readonly losses: Vector;
  private readonly ones: Vector;

  constructor(
    readonly engine: Engine,
    readonly scope: Scope,
    /** With a bias. */
    readonly x: DesignMatrix,
    y: Float64Array,
    costs: Float64Array,
  ) {
    this.y = Vector.of(engine, scope, y);
    this.aims = Vector.of(engine, scope, y);
    this.costs = Vector.of(engine, scope, costs);
    this.prices = Vector.of(engine, scope, x.features).fill(1);
    this.losses = this.y.zeros(scope);
    this.ones = this.y.zeros(scope).fill(1);
  }

  *objective(weights: Vector): Steps<number> {
    const { losses, prices } = this;
    yield* this.x.times(weights, losses);
    losses.combine(1, this.aims, -1, losses).product(losses, this.y).keepSigns(losses, this.ones);
    return this.costs.dot(losses) + this.engine.call.sumPricedSizes(weights.block, prices.block, prices.length);
  }

  /** The objective of the model that is zero everywhere. It overwrites `losses`. */
  objectiveAtZero(): number {
    return this.costs.dot(this.losses.product(this.aims, this.y));
  }

  /** The limits of β, or `reach` where that is nearer to 0. */
  box(reach = Infinity): [lower: Float64Array, upper: Float64Array] {
    const [y, costs] = [this.y.view, this.costs.view.map((cost) => Math.min(cost, reach))];
    return [y.map((sign, i) => Math.min(0, sign * costs[i])), y.map((sign, i) => Math.max(0, sign * costs[i]))];
  }

  /**
   * Moves β into its box, then shrinks the heavier class until Σβ = 0. `extra` is what else lies on the negative
   * and on the positive side. Returns the factors of the two sides.
   */
  balance(beta: Vector, extra: readonly [number, number] = [0, 0]): [number, number] {
    const [values, y, costs] = [beta.view, this.y.view, this.costs.view];
    let [negative, positive] = extra;
    for (let i = 0; i < y.length; i++) {
      const size = Math.min(costs[i], Math.max(0, y[i] * values[i]));
      values[i] = y[i] * size;
      if (y[i] > 0) positive += size;
      else negative += size;
    }
    const [down, up] = [negative > positive ? positive / negative : 1, positive > negative ? negative / positive : 1];
    for (let i = 0; i < y.length; i++) values[i] *= y[i] > 0 ? up : down;
    return [down, up];
  }

  /** What a balanced β, with Xᵀβ = `pulls`, must be divided by to be feasible. */
  overshoot(pulls: Vector): number {
    return this.engine.call.findWorstRatio(pulls.block, this.prices.block, this.prices.length);
  }
}
