import { sequence } from "../../data/column-map";
import { type Rows, type Shape, type SparseMatrix, badIndex, badValue, isRowList, isSparse } from "../../data/matrix";
import type { ScalingParts } from "../../data/scaling/scaling";

/** Checked rows: all their values if they are dense, or else each row's in the order of its columns. */
export interface Batch {
  readonly rows: number;
  readonly rowStarts?: ArrayLike<number> | undefined;
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A column's centre and factor. */
export type Scales = ReadonlyMap<number, readonly [centre: number, factor: number]>;

export function scalesOf({ columns, centres, factors }: ScalingParts): Scales {
  return new Map(Array.from(columns, (column, at) => [column, [centres[at], factors[at]]]));
}

function finite(value: number, row: number, column: number): number {
  if (!Number.isFinite(value)) throw badValue(row, column, value);
  return value;
}

function scaled(scales: Scales | undefined, column: number, value: number): number {
  if (!scales) return value;
  const [centre, factor] = scales.get(column) ?? [0, 0];
  return (value - centre) * factor;
}

function sparseBatch(x: SparseMatrix, first: number, end: number, shift: number, scales?: Scales): Batch {
  const [rowStarts, indices, values]: number[][] = [[0], [], []];
  const moved = [...(scales ?? [])].filter(([, [centre]]) => centre).map(([column]) => [column, 0] as const);
  for (let row = first; row < end; row++) {
    const entries = new Map<number, number>();
    for (let at = x.rowStarts[row]; at < x.rowStarts[row + 1]; at++) {
      const column = x.indices[at];
      if (column !== column >>> 0 || column >= x.columns || entries.has(column + shift))
        throw badIndex(row, column, x.columns);
      entries.set(column + shift, finite(x.values[at], row, column));
    }
    for (const [column, value] of [...new Map([...moved, ...entries])].sort(([a], [b]) => a - b)) {
      indices.push(column);
      values.push(scaled(scales, column, value));
    }
    rowStarts.push(values.length);
  }
  return { rows: end - first, rowStarts, indices, values };
}

/** Rows `first` up to `end`, checked and scaled, with `shift` added to the columns of sparse ones. */
export function batchOf(
  x: Rows,
  { columns }: Shape,
  first: number,
  end: number,
  shift: number,
  scales?: Scales,
): Batch {
  if (!isRowList(x) && isSparse(x)) return sparseBatch(x, first, end, shift, scales);
  const values = new Float64Array((end - first) * columns);
  for (let row = first, at = 0; row < end; row++) {
    const [list, start] = isRowList(x) ? [x[row], 0] : [x.values, row * columns];
    for (let column = 0; column < columns; column++)
      values[at++] = scaled(scales, column, finite(list[start + column], row, column));
  }
  return { rows: end - first, indices: sequence(columns), values };
}
