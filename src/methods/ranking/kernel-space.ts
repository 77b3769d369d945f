import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { Vector } from "../../optimize/vector";
import type { SubtractProduct } from "../accelerated/quadratic";
import type { Attempt } from "../kernel/kernel-fit";
import type { Monitor } from "../supervisor";
import type { FunctionSpace } from "./space";

/**
 * The functions Σ β·K(example, ·). A point is β followed by its scores Kβ, and a gradient is zeros followed by its
 * slope by each score. So norms and scores cost no product with K, which only `pointOf` takes.
 */
export class ExpansionSpace implements FunctionSpace {
  readonly solution: Vector;
  private readonly size: number;
  private readonly normGradient: Vector;
  /** The point of the last iterate's gradient. A step's first residual is minus that gradient. */
  private readonly ascent: Vector;
  private isResidualGradient = false;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly attempt: Attempt,
    private readonly subtractProduct: SubtractProduct,
    private readonly monitor: Monitor,
  ) {
    this.size = attempt.gram.points.count;
    this.solution = Vector.of(engine, scope, 2 * this.size);
    [this.normGradient, this.ascent] = [this.solution.zeros(scope), this.solution.zeros(scope)];
  }

  coefficientsOf(point: Vector): Vector {
    return point.subarray(0, this.size);
  }

  /** The likely error of the point's scores, from the rounding of kernel values. */
  scoreError(point: Vector): number {
    return this.normGradient.subarray(this.size).product(point, new Vector(this.engine, this.attempt.errors)).norm();
  }

  *times(point: Vector, scores: Vector): Steps {
    scores.assign(point.subarray(this.size));
    yield [];
  }

  *transposeTimes(slopes: Vector, gradient: Vector): Steps {
    this.coefficientsOf(gradient).fill(0);
    gradient.subarray(this.size).assign(slopes);
    yield [];
  }

  readonly metric = (point: Vector): Vector => {
    this.normGradient.subarray(this.size).assign(point);
    return this.normGradient;
  };

  *pointOf(gradient: Vector, point: Vector): Steps {
    const coefficients = this.coefficientsOf(point).assign(gradient.subarray(this.size));
    const scores = point.subarray(this.size).fill(0);
    yield* this.subtractProduct(coefficients, scores);
    scores.scale(-1);
  }

  *moveTo(point: Vector, gradient: Vector): Steps<number> {
    // The fit will start again in f64.
    if (this.attempt.judge(this.scoreError(point))) this.monitor.stall();
    yield* this.pointOf(gradient, this.ascent);
    this.isResidualGradient = true;
    // Only an indefinite kernel makes it negative, and that must not pass for convergence.
    return Math.abs(gradient.dot(this.ascent));
  }

  /**
   * By K. Conjugate gradients then meet I + H·K, where H is the pairs' Hessian, and not K + K·H·K: one product
   * with K a step and not two, and a condition number that does not grow with K's.
   */
  *precondition(residual: Vector, out: Vector): Steps {
    if (this.isResidualGradient) out.affine(-1, this.ascent, 0);
    else yield* this.pointOf(residual, out);
    this.isResidualGradient = false;
  }
}
