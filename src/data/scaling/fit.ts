import type { Engine } from "../../../bindings/engine";
import { sequence } from "../column-map";
import { type ColumnStatistics, columnStatistics, sum } from "../column-statistics";
import { type Dataset, checkDataset } from "../dataset";
import { type Examples, unlabelledExamples } from "../examples";
import { ResidentMatrix } from "../resident-matrix";
import { Scaling } from "./scaling";

/** Moving a column fills in its zeros. In sparse data wider than this, only columns that are half full already are moved. */
const MOST_COLUMNS_FILLED = 1024;

/** Per compact column, over the rows that are not 0 in it: Σ weight·(value − mean)², and Σ weight. */
export interface ColumnSpreads {
  readonly squares: Float64Array;
  readonly present: Float64Array;
}

export function columnSpreads(
  engine: Engine,
  x: ResidentMatrix,
  { rows, weights }: Pick<Examples, "rows" | "weights">,
  means: Float64Array,
): ColumnSpreads {
  const scope = engine.scope();
  const [squares, present] = [scope.f64(x.columns), scope.f64(x.columns)];
  const [rowList, weightList, meanList] = [scope.i32(rows), scope.f64(weights), scope.f64(means)];
  engine.call.addColumnSpreads(x.struct, rowList, weightList, rows.length, meanList, squares, present);
  const spreads = { squares: squares.copy(), present: present.copy() };
  scope.release();
  return spreads;
}

/** "standard" gives each column mean 0 and variance 1, and "minmax" the range from 0 to 1. Rows count by their weights. */
export function fitScaling(engine: Engine, data: Dataset, kind: "standard" | "minmax"): Scaling {
  const shape = checkDataset(data);
  const examples = unlabelledExamples(data, shape.rows);
  const scope = engine.scope();
  const x = new ResidentMatrix(engine, scope, data.x, shape);
  const statistics = engine.finish(columnStatistics(engine, x, examples.rows, examples.weights));
  const spreads = kind === "standard" ? columnSpreads(engine, x, examples, statistics.means) : undefined;
  scope.release();
  return scalingOf(x, statistics, spreads, sum(examples.weights));
}

/** With `spreads` it is "standard", and without them "minmax". `total` is the weight of the rows. */
export function scalingOf(
  x: Pick<ResidentMatrix, "shape" | "columns" | "columnMap">,
  { rows, nonZeros, means, low, high }: ColumnStatistics,
  spreads: ColumnSpreads | undefined,
  total: number,
): Scaling {
  const { shape } = x;
  const deviation = ({ squares, present }: ColumnSpreads, at: number): number =>
    Math.sqrt((squares[at] + Math.max(0, total - present[at]) * means[at] ** 2) / total);
  const factor = (at: number): number => 1 / (spreads ? deviation(spreads, at) : high[at] - low[at]);
  const varying = sequence(x.columns).filter((at) => high[at] > low[at] && factor(at) < Infinity);
  const movesAll = !shape.sparse || varying.length <= MOST_COLUMNS_FILLED;
  const centre = (at: number): number => (movesAll || 2 * nonZeros[at] >= rows ? (spreads ? means : low)[at] : 0);
  return new Scaling({
    columns: varying.map((at) => x.columnMap.used[at]),
    centres: Float64Array.from(varying, centre),
    factors: Float64Array.from(varying, factor),
    indexBase: shape.indexBase,
  });
}
