import type { Dataset } from "./dataset";
import { type Features, isRawRows } from "./features";
import { type Matrix, type SparseMatrix, isList, isSparse } from "./matrix";

/** A list's items at the given places. A typed array gives one of its type, and nothing is converted. */
export function pick<Item>(list: ArrayLike<Item>, places: Int32Array): ArrayLike<Item> {
  const picked = listLike(list, places.length);
  for (let i = 0; i < places.length; i++) picked[i] = list[places[i]];
  return picked;
}

function listLike<Item>(list: ArrayLike<Item>, length: number): Item[] {
  return new ((ArrayBuffer.isView(list) ? list.constructor : Array) as ArrayConstructor)<Item>(length);
}

/** The stretches from starts(i) up to starts(i + 1) of each listed row i, one after another. */
function joinRows(list: ArrayLike<number>, rows: Int32Array, start: (row: number) => number): ArrayLike<number> {
  const length = rows.reduce((total, row) => total + start(row + 1) - start(row), 0);
  const joined = listLike(list, length);
  let at = 0;
  for (const row of rows) {
    const [first, end] = [start(row), start(row + 1)];
    if (ArrayBuffer.isView(joined))
      (joined as unknown as Int32Array).set((list as Int32Array).subarray(first, end), at);
    else for (let from = first; from < end; from++) joined[at + from - first] = list[from];
    at += end - first;
  }
  return joined;
}

function takeSparse(x: SparseMatrix, rows: Int32Array): SparseMatrix {
  const start = (row: number): number => x.rowStarts[row];
  const rowStarts = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (rowStarts[i + 1] = rowStarts[i] + start(row + 1) - start(row)));
  const [values, indices] = [joinRows(x.values, rows, start), joinRows(x.indices, rows, start)];
  return { ...x, rows: rows.length, values, indices, rowStarts };
}

/** The listed rows, in that order and in the same form. Numbers are copied. */
export function takeFeatures<X extends Features>(x: X, rows: Int32Array): X;
export function takeFeatures(x: Features, rows: Int32Array): Features {
  if (isRawRows(x)) return x.take(rows);
  if (Array.isArray(x)) {
    const copy = (row: unknown): unknown => (isList(row) ? (row as unknown[]).slice() : row);
    return Array.from(rows, (row) => copy(x[row])) as Features;
  }
  const matrix = x as Matrix | SparseMatrix;
  if (isSparse(matrix)) return takeSparse(matrix, rows);
  const { columns, values } = matrix;
  return { rows: rows.length, columns, values: joinRows(values, rows, (row) => row * columns) };
}

/** The listed rows of a checked dataset, with their labels, weights, groups and lines. */
export function takeRows<X extends Features>(data: Dataset<X>, rows: Int32Array): Dataset<X> {
  const { x, y, weights, groups, source } = data;
  return {
    x: takeFeatures(x, rows),
    y: y && pick(y, rows),
    weights: weights && pick(weights, rows),
    groups: groups && pick(groups, rows),
    source: source && { ...source, lines: pick(source.lines, rows) },
  };
}
