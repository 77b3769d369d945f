import type { Steps } from "../../../bindings/job";
import type { SmoothObjective } from "../../optimize/newton";
import type { Vector } from "../../optimize/vector";
import type { RankProblem } from "./frame";
import { PairLine } from "./line";
import type { PairLoss } from "./pair-loss";
import type { FunctionSpace } from "./space";

/** ½‖f‖² + loss(f's scores), from f = 0. */
export class RankObjective implements SmoothObjective {
  protected readonly space: FunctionSpace;
  protected readonly line: PairLine;
  protected readonly spare: Vector;
  private readonly iterate: Vector;
  private readonly change: Vector;
  private readonly product: Vector;

  constructor(
    { scope, space }: RankProblem,
    private readonly loss: PairLoss,
  ) {
    this.space = space;
    this.line = new PairLine(scope, loss);
    [this.iterate, this.spare] = [space.solution.zeros(scope), space.solution.zeros(scope)];
    [this.change, this.product] = [loss.slopes.zeros(scope), loss.slopes.zeros(scope)];
  }

  *valueAt(point: Vector): Steps<number> {
    const step = this.spare.combine(1, point, -1, this.iterate);
    const hasMoved = step.maxNorm() !== 0;
    if (hasMoved) yield* this.aim(step);
    return this.penalty(point) + (yield* this.line.valueAt(Number(hasMoved)));
  }

  *expandAt(point: Vector, value: number, gradient: Vector): Steps<number> {
    const { space } = this;
    this.line.advance();
    this.iterate.assign(point);
    yield* space.transposeTimes(this.loss.slopes, gradient);
    return value - (yield* space.moveTo(point, gradient.addScaled(1, space.metric(point)))) / 2;
  }

  *hessianTimes(direction: Vector, product: Vector): Steps {
    const { space } = this;
    yield* space.times(direction, this.change);
    yield* this.loss.hessianTimes(this.change, this.product);
    yield* space.transposeTimes(this.product, product);
    product.addScaled(1, space.metric(direction));
  }

  *precondition(residual: Vector, out: Vector): Steps {
    // Every step starts here. If the last was turned down, the loss has to return to the iterate.
    yield* this.line.valueAt(0);
    yield* this.space.precondition(residual, out, this.loss.curvatures);
  }

  protected *aim(step: Vector): Steps {
    yield* this.space.times(step, this.line.change);
    yield* this.line.turn();
  }

  protected penalty(point: Vector): number {
    return point.dot(this.space.metric(point)) / 2;
  }
}

/** The same, for Newton steps that a line search shortens or lengthens. */
export class SearchedRankObjective extends RankObjective {
  *searchAlong(point: Vector, step: Vector): Steps<{ length: number; value: number }> {
    yield* this.aim(step);
    const along = this.space.metric(step);
    const length = yield* this.line.minimise({ curvature: along.dot(step), slope: along.dot(point) }, 1);
    const losses = yield* this.line.valueAt(length);
    // A length of 0 would bring the same step again. Turning the step down brings a shorter one.
    return { length, value: length > 0 ? this.penalty(this.spare.combine(1, point, length, step)) + losses : Infinity };
  }
}
