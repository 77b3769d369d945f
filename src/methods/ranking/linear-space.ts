import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import { DesignMatrix } from "../../optimize/design-matrix";
import { euclidean } from "../../optimize/plane-model";
import { Vector } from "../../optimize/vector";
import { centreFarColumns } from "../centring";
import type { FitContext } from "../definition";
import { LossHessian, hessianRows } from "../linear/newton/loss-hessian";
import { MOST_FACTORED_DIMENSION, Preconditioner } from "../linear/newton/preconditioner";
import type { FunctionSpace } from "./space";

/** Weights over the features. */
export class LinearSpace implements FunctionSpace {
  readonly solution: Vector;
  readonly metric = euclidean;
  private hessian: LossHessian | undefined;
  private preconditioner: Preconditioner | undefined;
  private isPreconditionerStale = true;

  private constructor(
    private readonly engine: Engine,
    readonly x: DesignMatrix,
  ) {
    this.solution = Vector.of(engine, engine.memory, x.dimension);
  }

  /**
   * Moving all the rows of a group alike changes no pair. So dense rows lose their group's mean, and sparse ones
   * that of the columns far from zero: products then cancel less, and the rows resemble the pairs' differences.
   */
  static *of(context: FitContext, groupStarts: Int32Array): Steps<LinearSpace> {
    const { engine, data } = context;
    if (data.x.shape.sparse) yield* centreFarColumns(context);
    const x = yield* DesignMatrix.of(engine, engine.memory, data, false);
    const count = groupStarts.length - 1;
    const split = { count, nanosecondsEach: (3 * x.rowNanoseconds * x.examples) / count, scratchBytes: 8 * x.features };
    if (!x.storage.isSparse) yield [engine.split("centreRowsByGroup", split, x.struct, engine.memory.i32(groupStarts))];
    return new LinearSpace(engine, x);
  }

  times(point: Vector, scores: Vector): Steps {
    return this.x.times(point, scores);
  }

  transposeTimes(slopes: Vector, gradient: Vector): Steps {
    return this.x.transposeTimes(slopes, gradient);
  }

  *pointOf(gradient: Vector, point: Vector): Steps {
    point.assign(gradient);
    yield [];
  }

  *moveTo(_: Vector, gradient: Vector): Steps<number> {
    this.isPreconditionerStale = true;
    yield [];
    return gradient.squaredNorm();
  }

  /** By I + XᵀDX, where D is the diagonal of the pairs' Hessian. */
  *precondition(residual: Vector, out: Vector, curvatures: Vector): Steps {
    const { engine, x } = this;
    // On wide data a diagonal would lead the steps out of the rows' span, and the way back is slow.
    if (x.dimension > Math.max(x.examples, MOST_FACTORED_DIMENSION)) {
      out.assign(residual);
      return;
    }
    this.hessian ??= new LossHessian(engine, engine.memory, x, yield* hessianRows(engine, engine.memory, x));
    this.preconditioner ??= new Preconditioner(engine, engine.memory, this.hessian, undefined, true);
    if (this.isPreconditionerStale) {
      yield* this.hessian.update(curvatures, 0);
      yield* this.preconditioner.update();
      this.isPreconditionerStale = false;
    }
    yield* this.preconditioner.apply(residual, out);
  }
}
