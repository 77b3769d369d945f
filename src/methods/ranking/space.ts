import type { Steps } from "../../../bindings/job";
import type { Metric } from "../../optimize/plane-model";
import type { Vector } from "../../optimize/vector";

/**
 * The functions that a ranker is chosen from. A point is such a function. A gradient is a vector whose dot product
 * with a point is a number that is linear in that point; for weights over features, the two are the same thing.
 */
export interface FunctionSpace {
  /** Zeros, and in the end the solution. */
  readonly solution: Vector;
  /** Writes the point's score for each example. */
  times(point: Vector, scores: Vector): Steps;
  /** Writes the gradient of slopes·scores. */
  transposeTimes(slopes: Vector, gradient: Vector): Steps;
  /** The gradient of ½‖point‖², which lasts until the next call. */
  readonly metric: Metric;
  /** The inverse of `metric`. The two vectors may be one. */
  pointOf(gradient: Vector, point: Vector): Steps;
  /** Takes a new iterate of Newton's method with its gradient, and returns the gradient's squared norm. */
  moveTo(point: Vector, gradient: Vector): Steps<number>;
  /** As in `SmoothObjective`. `curvatures` is the diagonal of the loss's Hessian by the scores, at that iterate. */
  precondition(residual: Vector, out: Vector, curvatures: Vector): Steps;
}
