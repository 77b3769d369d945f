// The one linear system of a hypergradient: (25) and (26) of Keerthi, Sindhwani and Chapelle.
import { Tile } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import type { Gram } from "../../kernel/gram";
import { Panel, paddedCount } from "../../kernel/panel";
import { factorShifted, solveFactored, triangleLength } from "../../optimize/cholesky";
import { conjugateGradients } from "../../optimize/conjugate-gradients";
import { Vector } from "../../optimize/vector";

/** Up to here a factor costs no more than the conjugate gradients would. */
const MOST_FACTORED = 1500;
/** A search needs only a direction. A system that these steps leave unsolved is near singular, and cutting short smooths it. */
const MOST_PRODUCTS = 60;

/** K + constant + diag(ridge), over some points. */
export interface KernelSystem {
  readonly points: Int32Array;
  readonly constant: number;
  /** Above 0. */
  readonly ridge: Float64Array;
  /** The residual that conjugate gradients may leave, as a share of the right side. */
  readonly accuracy: number;
}

type Operation = (values: Vector) => Steps;

/** The function that multiplies by the system's inverse. */
function* factorised(gram: Gram, scope: Scope, { points, constant, ridge }: KernelSystem): Steps<Operation> {
  const { engine, nanosecondsPerValue, valueBytes } = gram.space;
  const count = points.length;
  const scales = Vector.of(
    engine,
    scope,
    ridge.map((value) => 1 / Math.sqrt(value)),
  );
  const factor = Vector.of(engine, scope, { room: triangleLength(count) });
  const [list, panel] = [scope.i32(points), new Panel(gram.space, scope, gram.points, count)];
  yield* panel.pack(list, count);
  const split = {
    count,
    nanosecondsEach: count * (1 + nanosecondsPerValue),
    multiple: Tile.StripRows,
    scratchBytes: Tile.StripRows * paddedCount(count) * valueBytes,
  };
  const block = panel.against({ points: gram.points, list });
  yield [engine.split("fillScaledTriangle", split, block, constant, scales.block, factor.block)];
  yield* factorShifted(engine, factor, count);
  return function* (values) {
    yield* solveFactored(engine, factor, values.product(values, scales));
    values.product(values, scales);
  };
}

function multiplier(gram: Gram, scope: Scope, system: KernelSystem): (values: Vector, product: Vector) => Steps {
  const view = gram.streamedView(scope, scope.i32(system.points));
  const [all, ridge] = [scope.i32(sequence(system.points.length)), Vector.of(gram.space.engine, scope, system.ridge)];
  return function* (values, product) {
    product.product(values, ridge).affine(-1, product, -system.constant * values.sum());
    yield* view.subtractProduct(all, values.block, all.length, product.block);
    product.scale(-1);
  };
}

function iterate(times: ReturnType<typeof multiplier>, values: Vector, scope: Scope, accuracy: number): Steps {
  let products = 0;
  return conjugateGradients(times, values, scope, { allows: () => ++products < MOST_PRODUCTS }, accuracy);
}

/** The d for which A·d = right. */
export function* solveSystem(gram: Gram, system: KernelSystem, right: Float64Array): Steps<Float64Array> {
  const scope = gram.space.engine.scope();
  const values = Vector.of(gram.space.engine, scope, right);
  if (right.length <= MOST_FACTORED) yield* (yield* factorised(gram, scope, system))(values);
  else yield* iterate(multiplier(gram, scope, system), values, scope, system.accuracy);
  const solution = values.toArray();
  scope.release();
  return solution;
}

/** The d and the shift for which A·d + shift = right and Σd = total, as a free bias calls for. */
export function* solveBorderedSystem(
  gram: Gram,
  system: KernelSystem,
  right: Float64Array,
  total: number,
): Steps<{ solution: Float64Array; shift: number }> {
  const { engine } = gram.space;
  const scope = engine.scope();
  const [values, other] = [Vector.of(engine, scope, right), Vector.of(engine, scope, right.length)];
  let shift: number;
  if (right.length <= MOST_FACTORED) {
    const divide = yield* factorised(gram, scope, system);
    yield* divide(values);
    yield* divide(other.fill(1));
    shift = (values.sum() - total) / other.sum();
    values.addScaled(-shift, other);
  } else {
    // From the even d that has the right sum, by steps that sum to 0.
    const [times, even] = [multiplier(gram, scope, system), total / right.length];
    const centre = (vector: Vector): Vector => vector.affine(1, vector, -vector.sum() / vector.length);
    const [sum, rowSums] = [values.sum(), other];
    yield* times(values.zeros(scope).fill(1), rowSums);
    centre(values.addScaled(-even, rowSums));
    const centredTimes: typeof times = function* (direction, product) {
      yield* times(direction, product);
      centre(product);
    };
    yield* iterate(centredTimes, values, scope, system.accuracy);
    shift = (sum - rowSums.dot(values.affine(1, values, even))) / right.length;
  }
  const solution = values.toArray();
  scope.release();
  return { solution, shift };
}
