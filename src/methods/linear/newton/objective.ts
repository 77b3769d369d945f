import type { Steps } from "../../../../bindings/job";
import { totals } from "../../../optimize/collective";
import type { SmoothObjective } from "../../../optimize/newton";
import { ScoreLine } from "../../../optimize/score-line";
import { Vector } from "../../../optimize/vector";
import type { LinearProblem } from "../linear-problem";
import { type HessianRows, LossHessian } from "./loss-hessian";
import { type FirstFactor, Preconditioner } from "./preconditioner";
import { SummedHessian } from "./summed-hessian";

const SEARCH_ACCURACY = 0.05;
const CAREFUL_ACCURACY = 1e-9;
const ROUNDING = 1e-12;
/**
 * Beside the regulariser's identity, an example with curvature·‖x‖² below this changes the Hessian little in any
 * direction, so a sample of such examples does as well as all of them.
 */
const LEAST_TRACE = 0.5;

/** ½‖w‖² + Σ cost·loss(x·w), from w = 0. With a free bias, the norm leaves the last weight out. */
export class LinearObjective implements SmoothObjective {
  private readonly line: ScoreLine;
  private readonly slopes: Vector;
  private readonly curvatures: Vector;
  private readonly hessian: LossHessian;
  private readonly preconditioner: Preconditioner;
  private readonly regularised: number;
  private readonly spare: Vector;
  private readonly trial: Vector;
  /** How far along the line the point that was valued last lies. */
  private pendingStep = 0;
  /** At the start of the line. */
  private value = Infinity;
  private isHessianStale = true;

  constructor(
    private readonly problem: LinearProblem,
    rows: HessianRows,
    firstFactor: FirstFactor,
    private readonly hasFreeBias: boolean,
  ) {
    const { engine, scope, x, terms, weights, ranks } = problem;
    this.line = new ScoreLine(engine, scope, terms, ranks);
    [this.slopes, this.curvatures, this.spare] = [
      rows.norms.zeros(scope),
      rows.norms.zeros(scope),
      rows.norms.zeros(scope),
    ];
    this.trial = weights.zeros(scope);
    this.hessian =
      ranks.size > 1 ? new SummedHessian(engine, scope, x, rows, ranks) : new LossHessian(engine, scope, x, rows);
    this.preconditioner = new Preconditioner(engine, scope, this.hessian, firstFactor);
    this.regularised = x.dimension - Number(hasFreeBias);
  }

  *valueAt(point: Vector): Steps<number> {
    if (point.maxNorm() === 0) this.line.start.fill(0);
    else yield* this.problem.products.times(point, this.line.start);
    return this.penalty(point) + this.summed(yield* this.problem.terms.total(this.line.start, this.slopes, this.spare));
  }

  *searchAlong(point: Vector, step: Vector): Steps<{ length: number; value: number }> {
    yield* this.problem.products.times(step, this.line.change);
    const rough = yield* this.search(point, step, SEARCH_ACCURACY);
    // With a large C, a little too far can be well up a steep wall.
    return rough.value > this.value * (1 + ROUNDING) ? yield* this.search(point, step, CAREFUL_ACCURACY) : rough;
  }

  *expandAt(point: Vector, value: number, gradient: Vector): Steps<number> {
    this.value = value;
    this.line.advance(this.pendingStep);
    this.curvatures.assign(this.spare);
    this.isHessianStale = true;
    this.pendingStep = 0;
    yield* this.problem.products.transposeTimes(this.slopes, gradient);
    this.problem.ranks.sum(gradient.view);
    gradient.subarray(0, this.regularised).addScaled(1, point);
    return this.hasFreeBias ? yield* this.freeBiasBound() : value - gradient.squaredNorm() / 2;
  }

  *hessianTimes(direction: Vector, product: Vector): Steps {
    yield* this.hessian.times(direction, product);
    // With no curvature from the losses, a free bias borrows the other weights'; the search then finds its length.
    product.subarray(0, this.hessian.isZero ? product.length : this.regularised).addScaled(1, direction);
  }

  *precondition(residual: Vector, out: Vector): Steps {
    // Every step starts here. The last point has no step, and so needs no Hessian.
    if (this.isHessianStale) {
      yield* this.hessian.update(this.curvatures, LEAST_TRACE);
      yield* this.preconditioner.update();
      this.isHessianStale = false;
    }
    yield* this.preconditioner.apply(residual, out);
  }

  private *search(point: Vector, step: Vector, accuracy: number): Steps<{ length: number; value: number }> {
    const { line } = this;
    const own = step.subarray(0, this.regularised);
    const length = yield* line.minimiseSmooth({ curvature: own.squaredNorm(), slope: own.dot(point) }, accuracy);
    this.pendingStep = length;
    const losses = this.summed(yield* line.total(length, this.slopes, this.spare));
    return { length, value: this.penalty(this.trial.combine(1, point, length, step)) + losses };
  }

  private summed(own: number): number {
    return totals(this.problem.ranks, own)[0];
  }

  private penalty(point: Vector): number {
    return point.subarray(0, this.regularised).squaredNorm() / 2;
  }

  /** A free bias asks of the dual that its multipliers add up to 0. */
  private *freeBiasBound(): Steps<number> {
    const { engine, products, terms, ranks } = this.problem;
    if (ranks.size > 1) yield* this.balanceAcrossRanks();
    else yield* engine.run("balanceMultipliers", this.slopes.block, this.slopes.length, this.spare.block);
    yield* products.transposeTimes(this.spare, this.trial);
    ranks.sum(this.trial.view);
    return this.summed(yield* terms.reward(this.spare, -1)) - this.penalty(this.trial);
  }

  /** Two more entries stand for the other ranks' multipliers: the total of each sign. */
  private *balanceAcrossRanks(): Steps {
    const { slopes, spare } = this;
    const { engine, ranks } = this.problem;
    const own = [1, -1].map((sign) => (slopes.sum() + sign * slopes.l1Norm()) / 2);
    const others = totals(ranks, ...own).map((total, side) => total - own[side]);
    const scope = engine.scope();
    const all = Vector.of(engine, scope, slopes.length + others.length);
    all.subarray(0, slopes.length).assign(slopes);
    all.view.set(others, slopes.length);
    yield* engine.run("balanceMultipliers", all.block, all.length, all.block);
    spare.assign(all);
    scope.release();
  }
}
