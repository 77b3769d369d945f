// All that a linear proximal machine needs to know of its rows (Algorithm 2.3.1).
import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import type { Examples } from "../../../data/examples";
import { factorShifted, solveFactored, triangleLength } from "../../../optimize/cholesky";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import { CALL_NANOSECONDS, ScaledDesign } from "../../../optimize/scaled-design";
import { Vector } from "../../../optimize/vector";

/** A pivot that is a smaller share of its diagonal entry has fewer than five digits left. */
const LEAST_PIVOT_SHARE = 1e-11;

/** Sums over rows. Those of two sets of rows with the same features and classes add up, entry by entry. */
export type Statistics = Readonly<{
  /** Σ weight·x·xᵀ, as a square of which only the lower triangle is filled. */
  products: Float64Array;
  /** Σ weight·x of each class, as [feature][class]. */
  sums: Float64Array;
  /** Σ weight of each class. */
  totals: Float64Array;
  /** The rows of each class. */
  counts: Float64Array;
}>;

/** The examples may come in any order. */
export function* statisticsOf(
  engine: Engine,
  x: DesignMatrix,
  { targets, weights, classes }: Pick<Examples, "targets" | "weights" | "classes">,
): Steps<Statistics> {
  const scope = engine.scope();
  const { dimension } = x;
  const z = new ScaledDesign(engine, scope, x);
  const [rowWeights, triangle] = [
    Vector.of(engine, scope, weights),
    Vector.of(engine, scope, triangleLength(dimension)),
  ];
  yield* z.examples.select(rowWeights);
  yield* z.featureGram(triangle);
  const products = new Float64Array(dimension ** 2);
  for (let row = 0; row < dimension; row++)
    products.set(triangle.view.subarray(triangleLength(row), triangleLength(row + 1)), row * dimension);

  const [places, byClass] = [scope.f64(targets), scope.f64(classes.length * dimension)];
  const [totals, counts] = [scope.f64(classes.length), scope.f64(classes.length)];
  const step = Math.ceil(CALL_NANOSECONDS / x.rowNanoseconds);
  for (let start = 0; start < x.examples; start += step) {
    const stop = Math.min(x.examples, start + step);
    yield* engine.run("sumByClass", x.struct, start, stop, places, rowWeights.block, byClass, totals, counts);
  }
  const sums = byClass
    .copy()
    .map((_, at) => byClass.view[(at % classes.length) * dimension + Math.floor(at / classes.length)]);
  const statistics = { products, sums, totals: totals.copy(), counts: counts.copy() };
  scope.release();
  return statistics;
}

export interface Planes {
  /** The weights of each class against the rest; of two classes, the later one's alone. */
  readonly machines: Float64Array[];
  readonly objective: number;
  /** Whether rounding has left the factor enough digits to be trusted. */
  readonly isReliable: boolean;
}

/** Solves (I + 2C·products)·w = 2C·Σ weight·y·x for each machine. */
export function* planesOf(engine: Engine, { products, sums, totals }: Statistics, C: number): Steps<Planes> {
  const scope = engine.scope();
  const classes = totals.length;
  const dimension = sums.length / classes;
  const factor = Vector.of(engine, scope, { room: triangleLength(dimension) });
  for (let row = 0; row < dimension; row++)
    factor.view.set(products.subarray(row * dimension, row * dimension + row + 1), triangleLength(row));
  yield* factorShifted(engine, factor.scale(2 * C), dimension);
  const isReliable = Array.from({ length: dimension }).every(
    (_, row) =>
      factor.view[triangleLength(row + 1) - 1] ** 2 > LEAST_PIVOT_SHARE * 2 * C * products[row * (dimension + 1)],
  );

  const all = Array.from({ length: dimension }, (_, row) => sum(sums.subarray(row * classes, (row + 1) * classes)));
  const [force, weights] = [Vector.of(engine, scope, dimension), Vector.of(engine, scope, dimension)];
  const machines: Float64Array[] = [];
  let objective = 0;
  for (let positive = classes === 2 ? 1 : 0; positive < classes; positive++) {
    force.view.set(all.map((total, row) => 2 * C * (2 * sums[row * classes + positive] - total)));
    yield* solveFactored(engine, factor, weights.assign(force));
    machines.push(weights.toArray());
    objective += C * sum(totals) - weights.dot(force) / 2;
  }
  scope.release();
  return { machines, objective, isReliable };
}
