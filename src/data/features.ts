import { type Rows, isList, shapeOf } from "./matrix";

/** A row as an object, with a field for each column. */
export type RecordRow = Readonly<Record<string, unknown>>;

/** Rows in the form that their reader gave them, such as a table's columns. */
export interface RawRows {
  readonly rows: number;
  /** @internal The listed rows, in that order. */
  take(rows: Int32Array): RawRows;
}

/** What a fit or a model takes as `x`. Anything but a matrix goes through a pipeline. */
export type Features = Rows | readonly RecordRow[] | readonly (readonly string[])[] | RawRows;

/** The query or sequence that each row belongs to. */
export type Groups = ArrayLike<number | string>;

export function isRawRows(x: Features): x is RawRows {
  return typeof (x as Partial<RawRows> | null | undefined)?.take === "function";
}

export function isRecordList(x: unknown): boolean {
  const first: unknown = Array.isArray(x) ? x[0] : undefined;
  return typeof first === "object" && first !== null && !isList(first);
}

export function countRows(x: Features): number {
  if (Array.isArray(x)) return x.length;
  return isRawRows(x) ? x.rows : shapeOf(x as Rows).rows;
}
