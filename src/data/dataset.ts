import { counted, describe } from "./describe";
import { type Features, type Groups, countRows, isRecordList } from "./features";
import { type Label, isLabel } from "./labels";
import { type Rows, type Shape, invalidData, isList, shapeOf } from "./matrix";

/** Solvers see `x` as a matrix; a pipeline makes one of other features. */
export interface Dataset<X = Rows> {
  readonly x: X;
  /** A class or a number for each row; `null` where a row has none. One-class machines need no `y`. */
  readonly y?: ArrayLike<Label | null> | undefined;
  /** A row of weight 2 counts as that row twice; one of weight 0 is left out. */
  readonly weights?: ArrayLike<number> | undefined;
  /** The query or sequence that each row belongs to. */
  readonly groups?: Groups | undefined;
  /** Where the rows were read from, for error messages. */
  readonly source?: { readonly name: string; readonly lines: ArrayLike<number> } | undefined;
}

const FIELDS = ["x", "y", "weights", "groups", "source"];

/** Where a row's entry in `field` is: its file and line, if it has them. */
export function placeOf({ source }: Dataset<unknown>, field: string, row: number): string {
  return source && row < source.lines.length ? `${source.name}, line ${source.lines[row]}` : `${field}, row ${row}`;
}

/** It takes anything, since it comes before the checks. */
export function hasNoRows(data: unknown): boolean {
  const { x, y } = (data ?? {}) as { x?: { length?: unknown; rows?: unknown } | null; y?: { length?: unknown } | null };
  return (x?.length ?? x?.rows) === 0 && !y?.length;
}

/** Checks that the parts of a dataset fit together, and returns the number of its rows. */
export function checkRows(data: Dataset<Features>): number {
  const loose: unknown = data;
  if (typeof loose !== "object" || loose === null || !("x" in loose)) {
    throw invalidData(`The data must be an object { x, y } of rows and labels, but it is ${describe(data)} with no x.`);
  }
  const misspelt = Object.keys(data).find((key) => !FIELDS.includes(key) && /weight|group/i.test(key));
  if (misspelt) throw invalidData(`The data has a field "${misspelt}". Its fields are x, y, weights and groups.`);
  const rows = countRows(data.x);
  if (rows === 0) throw invalidData(`${data.source?.name ?? "x"} has no rows. Give at least one.`);
  for (const field of ["y", "weights", "groups"] as const) {
    const list = data[field];
    if (list === undefined) continue;
    if (!isList(list))
      throw invalidData(`${field} must be an array with an entry for each row, but it is ${describe(list)}.`);
    if (list.length !== rows) {
      throw invalidData(
        `x has ${counted(rows, "row")} but ${field} has ${counted(list.length, "entry", "entries")}. Give one for each row.`,
      );
    }
  }
  return rows;
}

/** `checkRows` for a matrix. It returns its shape. */
export function checkDataset(data: Dataset): Shape {
  checkRows(data);
  if (isRecordList(data.x)) {
    throw invalidData(
      "x holds records, but this step takes numbers alone. Give each row as an array of numbers, or pass all the records to train.",
    );
  }
  return shapeOf(data.x);
}

function checkedLabels<T>(
  data: Dataset<unknown>,
  accepts: (value: unknown) => value is T,
  expected: string,
): ArrayLike<T> {
  const { y } = data;
  if (y === undefined) throw invalidData("The data has no y. Give a label for each row.");
  for (let row = 0; row < y.length; row++) {
    if (accepts(y[row])) continue;
    const found = y[row] === null ? "none" : describe(y[row]);
    throw invalidData(
      `${placeOf(data, "y", row)}: expected ${expected} but found ${found}. Label the row, or leave it out.`,
    );
  }
  return y as ArrayLike<T>;
}

export function classLabels(data: Dataset<unknown>): ArrayLike<Label> {
  return checkedLabels(data, isLabel, "a label (a finite number, a string or a boolean)");
}

export function numericLabels(data: Dataset<unknown>): ArrayLike<number> {
  return checkedLabels(data, (value): value is number => Number.isFinite(value), "a finite number as the label");
}

export function rowWeights(data: Dataset<unknown>, rows: number): Float64Array {
  const { weights } = data;
  if (weights === undefined) return new Float64Array(rows).fill(1);
  for (let row = 0; row < rows; row++) {
    if (Number.isFinite(weights[row]) && weights[row] >= 0) continue;
    throw invalidData(
      `weights, row ${row}: expected a finite number from 0 up but found ${describe(weights[row])}. Use 0 to leave a row out.`,
    );
  }
  return Float64Array.from(weights);
}
