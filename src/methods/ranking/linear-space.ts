import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import { sequence } from "../../data/column-map";
import { DesignMatrix } from "../../optimize/design-matrix";
import { euclidean } from "../../optimize/plane-model";
import { Vector } from "../../optimize/vector";
import { centreFarColumns } from "../centring";
import type { FitContext } from "../definition";
import { LossHessian, hessianRows } from "../linear/newton/loss-hessian";
import { MOST_FACTORED_DIMENSION, Preconditioner } from "../linear/newton/preconditioner";
import type { FunctionSpace } from "./space";

const VALUES_PER_CALL = 2 ** 19;

/** Moves dense rows into the examples' order, which is by grade, so that products read memory from end to end. */
function* arranged(engine: Engine, x: DesignMatrix, storedRows: number): Steps<DesignMatrix> {
  const scope = engine.scope();
  const owners = scope.i32({ room: storedRows });
  const view = owners.view.fill(-1);
  for (let example = 0; example < x.examples; example++) view[x.rows[example]] = example;
  const step = Math.ceil(VALUES_PER_CALL / x.features);
  for (let first = 0; first < x.examples; first += step)
    yield* engine.run("arrangeRowsByExample", x.struct, owners, first, Math.min(x.examples, first + step));
  scope.release();
  return new DesignMatrix(engine, engine.memory, x.storage, sequence(x.examples), false);
}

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
    const given = yield* DesignMatrix.of(engine, engine.memory, data, false);
    if (given.storage.isSparse) return new LinearSpace(engine, given);
    const x = yield* arranged(engine, given, data.x.rows);
    const count = groupStarts.length - 1;
    const split = { count, nanosecondsEach: (3 * x.rowNanoseconds * x.examples) / count, scratchBytes: 8 * x.features };
    yield [engine.split("centreRowsByGroup", split, x.struct, engine.memory.i32(groupStarts))];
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
