import { type StoredMatrix, isSparse } from "./matrix";

/** Visits the values of a row that are not zero. */
export function forEachEntry(matrix: StoredMatrix, row: number, visit: (column: number, value: number) => void): void {
  const { columns, values } = matrix;
  const indices = isSparse(matrix) ? matrix.indices : undefined;
  const [first, end] = isSparse(matrix) ? matrix.rowStarts.subarray(row) : [row * columns, (row + 1) * columns];
  for (let at = first; at < end; at++) if (values[at] !== 0) visit(indices ? indices[at] : at - first, values[at]);
}
