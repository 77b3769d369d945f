import { Matrix } from "../matrix/matrix";
import { F64s, I32s, Reals, Span } from "../span";
import { Kernel } from "./kernel";

/** Where each column of a matrix goes in a point, and how its values change on the way. */
@unmanaged
export class ColumnPlan {
  /** Per column: its place among the dense columns, or −1 to keep it sparse. */
  denseSlots: I32s;
  /** Per column: √gamma. */
  scales: F64s;
  /** Per dense column: what to subtract before scaling. */
  centres: F64s;
  /** Per dense column: what a zero becomes. */
  blank: Reals;
  /** √gamma for a column that the plan does not know. */
  unseenScale: f64;
}

/**
 * Rows made ready for kernel blocks. Well-filled columns form a dense matrix, for the matrix product;
 * the others stay compressed, for the inverted index.
 */
@unmanaged
export class Points {
  count: i32;
  denseColumns: i32;
  /** The terms of a dense product: one for each column, or on a grid for each two. */
  denseTerms: i32;
  /** If not 0, dense rows hold 16-bit integers, and this is what a product of 1 stands for. */
  gridUnit: f64;
  dense: Reals;
  sparseStarts: I32s;
  sparseColumns: I32s;
  sparseValues: Reals;
  /** ½‖x‖², over the columns that enter through dot products. */
  halfNorms: Reals;
  /** The matrix row that each point came from. */
  origins: I32s;

  @inline denseRow<T>(point: i32): Span<T> {
    return this.dense.cast<T>().from(point * this.denseColumns);
  }
}

/** Writes each point's number of sparse values to sparseStarts[point + 1]. */
export function countSparseValues(first: i32, end: i32, matrix: Matrix, plan: ColumnPlan, points: Points): void {
  const slots = plan.denseSlots;
  for (let point = first; point < end; point++) {
    const row = points.origins[point];
    const values = matrix.valuesOf(row);
    const columns = matrix.columnsOf(row);
    let count = 0;
    for (let at = 0, length = matrix.lengthOf(row); at < length; at++) {
      const column = columns[at];
      if (column >= 0) count += (<i32>(slots[column] < 0)) & (<i32>(values[at] != 0));
    }
    points.sparseStarts[point + 1] = count;
  }
}

export function fillPoints(
  first: i32,
  end: i32,
  kernel: Kernel,
  matrix: Matrix,
  plan: ColumnPlan,
  points: Points,
): void {
  for (let point = first; point < end; point++) {
    if (kernel.wide) fillPoint<f64>(kernel, matrix, plan, points, point);
    else fillPoint<f32>(kernel, matrix, plan, points, point);
  }
}

function fillPoint<T>(kernel: Kernel, matrix: Matrix, plan: ColumnPlan, points: Points, point: i32): void {
  const row = points.origins[point];
  const values = matrix.valuesOf(row);
  const columns = matrix.columnsOf(row);
  const dense = points.denseRow<T>(point);
  const sparseValues = points.sparseValues.cast<T>();
  const sparseStart = points.sparseStarts[point];
  let sparseEnd = sparseStart;
  let unseen = 0.0;
  dense.copy(plan.blank.cast<T>(), points.denseColumns);
  for (let at = 0, length = matrix.lengthOf(row); at < length; at++) {
    const value = values[at];
    const column = columns[at];
    if (column < 0) {
      unseen += value * value;
      continue;
    }
    const slot = plan.denseSlots[column];
    if (slot >= 0) {
      dense[slot] = <T>((value - plan.centres[slot]) * plan.scales[column]);
    } else if (value != 0) {
      points.sparseColumns[sparseEnd] = column;
      sparseValues[sparseEnd++] = <T>(value * plan.scales[column]);
    }
  }
  assert(sparseEnd == points.sparseStarts[point + 1]);
  // Summed in the order of a kernel block, so that a point's distance to its copy is exactly zero.
  let norm = kernel.subtracts ? <T>0 : addSquares<T>(<T>0, dense, points.denseColumns);
  norm = addSquares<T>(norm, sparseValues.from(sparseStart), sparseEnd - sparseStart);
  const halfNorms = points.halfNorms.cast<T>();
  halfNorms[point] = <T>(0.5 * (<f64>norm + unseen * plan.unseenScale * plan.unseenScale));
}

export function addSquares<T>(sum: T, values: Span<T>, count: i32): T {
  for (let i = 0; i < count; i++) sum += values[i] * values[i];
  return sum;
}
