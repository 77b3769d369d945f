import type { Engine } from "../../../bindings/engine";
import { sequence } from "../column-map";
import { columnStatistics, sum } from "../column-statistics";
import { type Dataset, checkDataset } from "../dataset";
import { unlabelledExamples } from "../examples";
import { ResidentMatrix } from "../resident-matrix";
import { Scaling } from "./scaling";

/** Moving a column fills in its zeros. In sparse data wider than this, only columns that are half full already are moved. */
const MOST_COLUMNS_FILLED = 1024;

/** "standard" gives each column mean 0 and variance 1, and "minmax" the range from 0 to 1. Rows count by their weights. */
export function fitScaling(engine: Engine, data: Dataset, kind: "standard" | "minmax"): Scaling {
  const shape = checkDataset(data);
  const { rows, weights } = unlabelledExamples(data, shape.rows);
  const scope = engine.scope();
  const x = new ResidentMatrix(engine, scope, data.x, shape);
  const { nonZeros, means, low, high } = engine.finish(columnStatistics(engine, x, rows, weights));
  const [squareBlock, presentBlock] = [scope.f64(x.columns), scope.f64(x.columns)];
  if (kind === "standard") {
    const [rowList, weightList, meanList] = [scope.i32(rows), scope.f64(weights), scope.f64(means)];
    engine.call.addColumnSpreads(x.struct, rowList, weightList, rows.length, meanList, squareBlock, presentBlock);
  }
  const [squares, present, total] = [squareBlock.copy(), presentBlock.copy(), sum(weights)];
  scope.release();

  const deviation = (at: number): number =>
    Math.sqrt((squares[at] + Math.max(0, total - present[at]) * means[at] ** 2) / total);
  const factor = (at: number): number => 1 / (kind === "standard" ? deviation(at) : high[at] - low[at]);
  const varying = sequence(x.columns).filter((at) => high[at] > low[at] && factor(at) < Infinity);
  const movesAll = !shape.sparse || varying.length <= MOST_COLUMNS_FILLED;
  const centre = (at: number): number =>
    movesAll || 2 * nonZeros[at] >= rows.length ? (kind === "standard" ? means : low)[at] : 0;
  return new Scaling({
    columns: varying.map((at) => x.columnMap.used[at]),
    centres: Float64Array.from(varying, centre),
    factors: Float64Array.from(varying, factor),
    indexBase: shape.indexBase,
  });
}
