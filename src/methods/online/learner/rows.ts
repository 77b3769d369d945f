import { type StoredMatrix, type StoredSparseMatrix, isSparse } from "../../../data/matrix";

/** Labelled rows, in ordinary arrays that nothing changes. */
export interface LabelledRows {
  readonly x: StoredMatrix;
  /** A number, or a class's place among the classes. */
  readonly targets: Float64Array;
  /** The row's weight times its class's; above 0. */
  readonly weights: Float64Array;
  /** The row's number among all that the learner was given. */
  readonly serials: Float64Array;
}

const NONE = new Float64Array(0);

export function noRows(columns: number): LabelledRows {
  return { x: { rows: 0, columns, values: NONE }, targets: NONE, weights: NONE, serials: NONE };
}

function joined<T extends Float64Array | Int32Array>(front: T, back: T): T {
  const both = new (front.constructor as new (length: number) => T)(front.length + back.length);
  both.set(front);
  both.set(back, front.length);
  return both;
}

function compressed(x: StoredMatrix): StoredSparseMatrix {
  if (isSparse(x)) return x;
  const values = x.values.filter((value) => value !== 0);
  const [indices, rowStarts] = [new Int32Array(values.length), new Int32Array(x.rows + 1)];
  for (let row = 0, filled = 0; row < x.rows; rowStarts[++row] = filled) {
    for (let column = 0; column < x.columns; column++)
      if (x.values[row * x.columns + column] !== 0) indices[filled++] = column;
  }
  return { ...x, values, indices, rowStarts };
}

/** The same rows, one column further on. */
export function shiftedRight(rows: LabelledRows): LabelledRows {
  const x = compressed(rows.x);
  return { ...rows, x: { ...x, columns: x.columns + 1, indices: x.indices.map((column) => column + 1) } };
}

function stackedMatrices(top: StoredMatrix, bottom: StoredMatrix, columns: number): StoredMatrix {
  const rows = top.rows + bottom.rows;
  if ([top, bottom].every((x) => !isSparse(x) && x.columns === columns))
    return { rows, columns, values: joined(top.values, bottom.values) };
  const [upper, lower] = [compressed(top), compressed(bottom)];
  const laterStarts = lower.rowStarts.subarray(1).map((start) => start + upper.values.length);
  const [values, indices] = [joined(upper.values, lower.values), joined(upper.indices, lower.indices)];
  return { rows, columns, values, indices, rowStarts: joined<Int32Array>(upper.rowStarts, laterStarts) };
}

/** It is dense only if both are. `columns` must hold both, and be the width of a dense `bottom`. */
export function stacked(top: LabelledRows, bottom: LabelledRows, columns: number): LabelledRows {
  if (top.x.rows === 0) return { ...bottom, x: { ...bottom.x, columns } };
  return {
    x: stackedMatrices(top.x, bottom.x, columns),
    targets: joined(top.targets, bottom.targets),
    weights: joined(top.weights, bottom.weights),
    serials: joined(top.serials, bottom.serials),
  };
}

export function picked(values: ArrayLike<number>, places: Int32Array): Float64Array {
  const out = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) out[i] = values[places[i]];
  return out;
}
