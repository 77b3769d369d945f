import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { factorNanoseconds, factorShifted, solveFactored, triangleLength } from "../../../optimize/cholesky";
import { Vector } from "../../../optimize/vector";
import type { LossHessian } from "./loss-hessian";

/** The whole diagonal would spoil the cluster of eigenvalues at 1 that wide data has (Hsia, Chiang and Lin, 2018). */
const DIAGONAL_SHARE = 0.01;
export const MOST_FACTORED_DIMENSION = 2048;
/** What a step is expected to take without a factor, before there is any experience. */
const USUAL_PRODUCTS = 4;
const SOLVE_ENTRY_NANOSECONDS = 0.8;

/** The problems on one matrix all start with the same Hessian, so one factor of it serves them all. */
export interface FirstFactor {
  readonly users: number;
  /** Lasts as long as the users do. */
  readonly scope: Scope;
  factor?: Vector;
  isReady?: boolean;
}

/**
 * An approximate inverse of I + XᵀDX. It starts from the features' means and variances. Whenever products with
 * the Hessian have cost as much as its Cholesky factor would, it takes that: so well-conditioned problems never
 * pay for one, and the others pay at most double.
 */
export class Preconditioner {
  private readonly moments: Vector;
  private readonly diagonal: Vector;
  /** The weighted sum of the examples, over the diagonal. */
  private readonly scaledSum: Vector;
  private sumWeight = 0;
  private factor: Vector | undefined;
  private ownFactor: Vector | undefined;
  private spentNanoseconds = 0;

  constructor(
    private readonly engine: Engine,
    private readonly scope: Scope,
    private readonly hessian: LossHessian,
    private first: FirstFactor | undefined,
    /** Whether the true Hessian is one of differences of examples, in which their mean cancels. */
    private readonly isOfDifferences = false,
  ) {
    const { dimension } = hessian.x;
    this.moments = Vector.of(engine, scope, 2 * dimension);
    this.diagonal = this.moments.subarray(0, dimension);
    this.scaledSum = this.diagonal.zeros(scope);
  }

  /** Follows a change of the Hessian. */
  *update(): Steps {
    const { first } = this;
    this.first = undefined;
    if (!this.isFactorDue(first?.users ?? 1)) {
      if (!this.factor) yield* this.measureMoments();
    } else if (first && first.users > 1) {
      if (!first.factor) {
        yield* this.factorise((first.factor = this.newTriangle(first.scope)), first.users);
        first.isReady = true;
      }
      while (!first.isReady) yield [];
      this.factor = first.factor;
    } else {
      this.factor = this.ownFactor ??= this.newTriangle(this.scope);
      yield* this.factorise(this.factor, 1);
    }
  }

  /** out = M⁻¹·residual. */
  *apply(residual: Vector, out: Vector): Steps {
    this.spentNanoseconds += this.hessian.productNanoseconds + SOLVE_ENTRY_NANOSECONDS * (this.factor?.length ?? 0);
    if (this.factor) yield* solveFactored(this.engine, this.factor, out.assign(residual));
    else
      out.quotient(residual, this.diagonal).addScaled(-this.sumWeight * this.scaledSum.dot(residual), this.scaledSum);
  }

  private isFactorDue(users: number): boolean {
    const { hessian } = this;
    const { dimension } = hessian.x;
    const cost = hessian.triangleNanoseconds(users) + factorNanoseconds(dimension);
    const saving = this.spentNanoseconds + users * USUAL_PRODUCTS * hessian.productNanoseconds;
    return dimension <= MOST_FACTORED_DIMENSION && cost <= saving;
  }

  private newTriangle(scope: Scope): Vector {
    const { dimension } = this.hessian.x;
    return Vector.of(this.engine, scope, { room: triangleLength(dimension) });
  }

  private *factorise(factor: Vector, users: number): Steps {
    const { dimension } = this.hessian.x;
    yield* this.hessian.triangle(factor, users);
    yield* factorShifted(this.engine, factor, dimension);
    this.spentNanoseconds = 0;
  }

  /** M = I + a share of the variances + sum·sumᵀ/total, which Sherman and Morrison's formula inverts. */
  private *measureMoments(): Steps {
    const { diagonal, scaledSum } = this;
    yield* this.hessian.moments(this.moments);
    const sum = this.moments.subarray(diagonal.length);
    const total = this.hessian.totalCurvature || 1;
    // A little of the mean's square stays in, since rounding could leave a variance below 0.
    diagonal.addScaled(-(1 - 1e-9) / total, scaledSum.product(sum, sum)).affine(DIAGONAL_SHARE, diagonal, 1);
    if (!this.isOfDifferences) this.sumWeight = 1 / (total + scaledSum.quotient(sum, diagonal).dot(sum));
  }
}
