import { F64s, I32s } from "../span";
import { Matrix } from "./matrix";

/** Per compact column: a value becomes (value − centre)·factor. */
@unmanaged
export class ColumnScaling {
  /** The original column. */
  columns: I32s;
  centres: F64s;
  factors: F64s;
  /** The compact columns whose centre is not zero, ascending. */
  moved: I32s;
  movedCount: i32;
}

/** Scales a dense matrix in place, given a centre and a factor for each of its columns. */
export function scaleDenseRows(matrix: Matrix, centres: F64s, factors: F64s): void {
  const width = matrix.width;
  for (let row = 0; row < matrix.rows; row++) {
    const values = matrix.valuesOf(row);
    let at = 0;
    for (; at + 2 <= width; at += 2)
      values.setVector(at, f64x2.mul(f64x2.sub(values.vector(at), centres.vector(at)), factors.vector(at)));
    if (at < width) values[at] = (values[at] - centres[at]) * factors[at];
  }
}

/** Writes the scaled rows of a sparse matrix, in their original columns and with an entry in every moved one. */
export function scaleSparseRows(matrix: Matrix, scaling: ColumnScaling, ends: I32s, indices: I32s, out: F64s): i32 {
  let written = 0;
  for (let row = 0; row < matrix.rows; row++) {
    const values = matrix.valuesOf(row);
    const columns = matrix.columnsOf(row);
    const length = matrix.lengthOf(row);
    for (let at = 0, next = 0; at < length || next < scaling.movedCount;) {
      const stored = at < length ? columns[at] : i32.MAX_VALUE;
      const moved = next < scaling.movedCount ? scaling.moved[next] : i32.MAX_VALUE;
      const column = min(stored, moved);
      const value = stored == column ? values[at++] : 0;
      next += <i32>(moved == column);
      if (column < 0) continue;
      indices[written] = scaling.columns[column];
      out[written++] = (value - scaling.centres[column]) * scaling.factors[column];
    }
    ends[row] = written;
  }
  return written;
}

/** Per compact column, adds Σ weight·(value − mean)² over the listed rows' stored values, and Σ weight over them. */
export function addColumnSpreads(
  matrix: Matrix,
  rows: I32s,
  weights: F64s,
  count: i32,
  means: F64s,
  squares: F64s,
  present: F64s,
): void {
  for (let i = 0; i < count; i++) {
    const values = matrix.valuesOf(rows[i]);
    const columns = matrix.columnsOf(rows[i]);
    for (let at = matrix.lengthOf(rows[i]) - 1; at >= 0; at--) {
      const column = columns[at];
      const offset = values[at] - means[column];
      squares[column] += weights[i] * offset * offset;
      present[column] += weights[i];
    }
  }
}
