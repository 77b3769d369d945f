import { WidemarginError } from "../../bindings/errors";
import { counted, describe } from "./describe";

/** `values` holds the rows one after another. */
export interface DenseMatrix<Values = ArrayLike<number>> {
  readonly rows: number;
  readonly columns: number;
  readonly values: Values;
}

/** Compressed sparse rows: row r has `values[k]` in column `indices[k]` for k from `rowStarts[r]` up to `rowStarts[r + 1]`. */
export interface SparseMatrix<Values = ArrayLike<number>, Indices = ArrayLike<number>> extends DenseMatrix<Values> {
  readonly indices: Indices;
  readonly rowStarts: Indices;
  /** For a matrix read from a file: the index that the file gives to column 0. It lines test files up with a model. */
  readonly indexBase?: 0 | 1;
}

export type Matrix = DenseMatrix | SparseMatrix;
export type StoredSparseMatrix = SparseMatrix<Float64Array, Int32Array>;
export type StoredMatrix = DenseMatrix<Float64Array> | StoredSparseMatrix;

/** Features, one row for each example. */
export type Rows = readonly ArrayLike<number>[] | Matrix;

export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly sparse: boolean;
  readonly indexBase: 0 | 1 | null;
}

const MOST_COLUMNS = 2 ** 31;

export function invalidData(message: string): WidemarginError {
  return new WidemarginError("INVALID_DATA", message);
}

export function badValue(row: number, column: number, value: unknown): WidemarginError {
  return invalidData(
    `x, row ${row}, column ${column}: expected a finite number but found ${describe(value)}. Replace the value, or leave the row out.`,
  );
}

export function badIndex(row: number, index: unknown, columns: number): WidemarginError {
  return invalidData(
    `x, row ${row}: column ${describe(index)} is repeated or out of range. A row may have each of the columns 0 to ${columns - 1} once.`,
  );
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function isRowList(x: Rows): x is readonly ArrayLike<number>[] {
  return Array.isArray(x);
}

export function isSparse<T extends Matrix>(x: T): x is Extract<T, SparseMatrix> {
  return "rowStarts" in x || "indices" in x;
}

/** Checks how `x` is put together. Its values are checked as they are copied into an engine. */
export function shapeOf(x: Rows): Shape {
  if (isRowList(x)) return shapeOfRowList(x);
  const loose: unknown = x;
  if (typeof loose !== "object" || loose === null || !("values" in loose) || !isList(loose.values)) {
    throw invalidData(
      "x must be an array of rows, a dense matrix { rows, columns, values } or a sparse matrix " +
        `{ rows, columns, values, indices, rowStarts }, but it is ${describe(x)}.`,
    );
  }
  for (const name of ["rows", "columns"] as const) {
    if (!Number.isInteger(x[name]) || x[name] < 0) {
      throw invalidData(`x.${name} must be a whole number, but it is ${describe(x[name])}.`);
    }
  }
  if (x.columns > MOST_COLUMNS) {
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `x has ${counted(x.columns, "column")}, and the limit is 2³¹. Renumber the features.`,
    );
  }
  if (isSparse(x)) checkSparse(x);
  else if (x.values.length !== x.rows * x.columns) {
    throw invalidData(
      `x.values must hold ${x.rows} × ${x.columns} numbers, row after row, but it holds ${x.values.length}.`,
    );
  }
  return {
    rows: x.rows,
    columns: x.columns,
    sparse: isSparse(x),
    indexBase: isSparse(x) ? (x.indexBase ?? null) : null,
  };
}

function shapeOfRowList(x: readonly unknown[]): Shape {
  let columns = 0;
  for (let row = 0; row < x.length; row++) {
    const values = x[row];
    if (!isList(values)) {
      const cure = typeof values === "number" ? " For a single row, write [row]." : "";
      throw invalidData(`x, row ${row}: expected an array of numbers but found ${describe(values)}.${cure}`);
    }
    if (row === 0) columns = values.length;
    if (values.length !== columns) {
      throw invalidData(
        `x, row ${row}: it has ${counted(values.length, "column")} but row 0 has ${columns}. Make all rows equally long.`,
      );
    }
  }
  return { rows: x.length, columns, sparse: false, indexBase: null };
}

function checkSparse({ rows, rowStarts, indices, values, indexBase }: SparseMatrix): void {
  if (indexBase !== undefined && indexBase !== 0 && indexBase !== 1)
    throw invalidData(`x.indexBase must be 0 or 1, or left out, but it is ${describe(indexBase)}.`);
  if (!isList(indices) || indices.length !== values.length) {
    throw invalidData(`x.indices must give the column of each of the ${counted(values.length, "value")}.`);
  }
  if (!isList(rowStarts) || rowStarts.length !== rows + 1 || rowStarts[0] !== 0 || rowStarts[rows] !== values.length) {
    throw invalidData(`x.rowStarts must hold ${rows + 1} offsets, from 0 to the number of values, ${values.length}.`);
  }
  for (let row = 0; row < rows; row++) {
    if (Number.isInteger(rowStarts[row + 1]) && rowStarts[row] <= rowStarts[row + 1]) continue;
    throw invalidData(
      `x, row ${row}: rowStarts goes from ${rowStarts[row]} to ${describe(rowStarts[row + 1])}. It must be whole numbers that never fall.`,
    );
  }
}
