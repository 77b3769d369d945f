import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { type Collective, totals } from "../../../optimize/collective";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import type { Vector } from "../../../optimize/vector";
import { type HessianRows, LossHessian } from "./loss-hessian";

/**
 * The Hessian of every rank's examples together. Its costs are the ranks' mean, so that all of them choose the same
 * preconditioner. Zhuang, Chin, Juan and Lin's distributed Newton method, which is Lee and Roth's baseline.
 */
export class SummedHessian extends LossHessian {
  private summed = { count: 0, curvature: 0, nanoseconds: 0 };

  constructor(
    engine: Engine,
    scope: Scope,
    x: DesignMatrix,
    rows: HessianRows,
    private readonly ranks: Collective,
  ) {
    super(engine, scope, x, rows);
  }

  override get isZero(): boolean {
    return this.summed.count === 0;
  }

  override get productNanoseconds(): number {
    return this.summed.nanoseconds / this.ranks.size;
  }

  override get totalCurvature(): number {
    return this.summed.curvature;
  }

  override *update(curvatures: Vector, leastTrace: number): Steps {
    yield* super.update(curvatures, leastTrace);
    const [count, curvature, nanoseconds] = totals(
      this.ranks,
      this.count,
      super.totalCurvature,
      super.productNanoseconds,
    );
    this.summed = { count, curvature, nanoseconds };
  }

  override times(direction: Vector, product: Vector): Steps {
    return this.summing(super.times(direction, product), product);
  }

  override moments(out: Vector): Steps {
    return this.summing(super.moments(out), out);
  }

  override triangleNanoseconds(users: number): number {
    return totals(this.ranks, super.triangleNanoseconds(users))[0] / this.ranks.size;
  }

  override triangle(out: Vector, users: number): Steps {
    return this.summing(super.triangle(out, users), out);
  }

  private *summing(own: Steps, out: Vector): Steps {
    if (this.count > 0) yield* own;
    else out.fill(0);
    this.ranks.sum(out.view);
  }
}
