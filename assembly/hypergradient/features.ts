import { Matrix } from "../matrix/matrix";
import { F64s, I32s } from "../span";

/** out[i][column] = weights[i]·x[rows[i]][column]. `out` starts as zeros. */
export function weighRows(x: Matrix, rows: I32s, weights: F64s, count: i32, columns: i32, out: F64s): void {
  for (let i = 0; i < count; i++) {
    const values = x.valuesOf(rows[i]);
    const places = x.columnsOf(rows[i]);
    for (let at = 0, length = x.lengthOf(rows[i]); at < length; at++)
      out[i * columns + places[at]] = weights[i] * values[at];
  }
}

/**
 * out[column] += Σ weights[i]·v·(sums[i]·v − 2·moments[i][column]), with v = x[rows[i]][column]. With `columns` 0
 * there are no moments.
 */
export function addFeatureSpreads(
  x: Matrix,
  rows: I32s,
  weights: F64s,
  sums: F64s,
  count: i32,
  moments: F64s,
  columns: i32,
  out: F64s,
): void {
  for (let i = 0; i < count; i++) {
    const values = x.valuesOf(rows[i]);
    const places = x.columnsOf(rows[i]);
    for (let at = 0, length = x.lengthOf(rows[i]); at < length; at++) {
      const moment = columns ? moments[i * columns + places[at]] : 0;
      out[places[at]] += weights[i] * values[at] * (sums[i] * values[at] - 2 * moment);
    }
  }
}
