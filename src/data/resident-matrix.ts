import type { F64s, I32s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { ColumnMap, sequence } from "./column-map";
import {
  type Rows,
  type Shape,
  type SparseMatrix,
  type StoredMatrix,
  badIndex,
  badValue,
  isRowList,
  isSparse,
} from "./matrix";
import type { Range } from "./ranges";

export interface UploadOptions {
  readonly range?: Range;
  /** By default, the columns that occur. */
  readonly columnMap?: ColumnMap | undefined;
  /** Where that default lives, if it must outlive the matrix. */
  readonly mapScope?: Scope;
  /** Added to each column before it is looked up. */
  readonly shift?: number;
}

function slice(values: ArrayLike<number>, first: number, end: number): ArrayLike<number> {
  if (first === 0 && end === values.length) return values;
  return ArrayBuffer.isView(values)
    ? (values as Float64Array).subarray(first, end)
    : (values as number[]).slice(first, end);
}

/** The position of the first item that is not a number, or −1. Copying would turn null and "3" into numbers unnoticed. */
function findNonNumber(values: ArrayLike<unknown>): number {
  const length = ArrayBuffer.isView(values) ? Math.min(1, values.length) : values.length;
  for (let i = 0; i < length; i++) if (typeof values[i] !== "number") return i;
  return -1;
}

/** A checked copy of a matrix in an engine, as f64, with its columns numbered compactly. */
export class ResidentMatrix {
  readonly struct: Struct<"Matrix">;
  readonly rows: number;
  readonly columnMap: ColumnMap;
  readonly values: F64s;
  /** Compact columns: per value if sparse, per column if dense. */
  readonly indices: I32s;
  readonly rowStarts: I32s;
  private readonly firstRow: number;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    x: Rows,
    /** Of the whole of `x`. */
    readonly shape: Shape,
    { range = { first: 0, end: shape.rows }, columnMap, mapScope = scope, shift = 0 }: UploadOptions = {},
  ) {
    this.rows = range.end - range.first;
    this.firstRow = range.first;
    if (!isRowList(x) && isSparse(x)) {
      const entries = x.rowStarts[range.end] - x.rowStarts[range.first];
      // A file that was read straight into this engine is taken over where it lies.
      const isWhole = entries === x.values.length;
      const values = isWhole ? scope.adopt<Float64Array>(Float64Array, x.values) : undefined;
      const indices = isWhole ? scope.adopt<Int32Array>(Int32Array, x.indices) : undefined;
      this.values = values ?? scope.f64({ room: entries });
      this.indices = indices ?? scope.i32({ room: entries });
      this.rowStarts = scope.i32({ room: this.rows + 1 });
      if (values && indices) this.rowStarts.view.set(x.rowStarts);
      else this.copySparse(x, range);
    } else {
      this.values = scope.f64({ room: this.rows * shape.columns });
      this.indices = scope.i32(sequence(shape.columns));
      this.rowStarts = scope.i32(0);
      if (isRowList(x))
        for (let row = 0; row < this.rows; row++) this.copyValues(x[range.first + row], row * shape.columns);
      else this.copyValues(slice(x.values, range.first * shape.columns, range.end * shape.columns), 0);
    }
    const nonFinite = engine.call.findNonFinite(this.values, this.values.length);
    if (nonFinite >= 0) throw this.badValue(nonFinite, this.values.view[nonFinite]);

    this.columnMap = columnMap ?? ColumnMap.occurring(engine, mapScope, this.indices, shape.columns);
    this.columnMap.renumber(this.indices, shift);
    const { rows, rowStarts, indices, values } = this;
    this.struct = scope.struct("Matrix", {
      rows,
      width: shape.columns,
      sparse: shape.sparse,
      rowStarts,
      indices,
      values,
    });
  }

  /** The number of compact columns. */
  get columns(): number {
    return this.columnMap.used.length;
  }

  /** The listed rows as an ordinary matrix, in the original columns. */
  takeRows(rows: ArrayLike<number>): StoredMatrix {
    const { columns } = this.shape;
    if (!this.shape.sparse) {
      const source = this.values.view;
      const values = new Float64Array(rows.length * columns);
      for (let i = 0; i < rows.length; i++)
        values.set(source.subarray(rows[i] * columns, (rows[i] + 1) * columns), i * columns);
      return { rows: rows.length, columns, values };
    }
    const starts = this.rowStarts.view;
    const rowStarts = new Int32Array(rows.length + 1);
    for (let i = 0; i < rows.length; i++) rowStarts[i + 1] = rowStarts[i] + starts[rows[i] + 1] - starts[rows[i]];
    const [values, indices] = [new Float64Array(rowStarts[rows.length]), new Int32Array(rowStarts[rows.length])];
    const scope = this.engine.scope();
    const used = scope.i32(this.columnMap.used);
    const original = scope.i32({ room: used.length });
    for (let i = 0; i < rows.length; i++) {
      const start = this.rowStarts.view[rows[i]];
      const length = rowStarts[i + 1] - rowStarts[i];
      this.engine.call.gatherIntegers(used, this.indices.subarray(start), length, original);
      values.set(this.values.view.subarray(start, start + length), rowStarts[i]);
      indices.set(original.view.subarray(0, length), rowStarts[i]);
    }
    scope.release();
    return { rows: rows.length, columns, values, indices, rowStarts };
  }

  private copyValues(values: ArrayLike<number>, offset: number): void {
    const fault = findNonNumber(values);
    if (fault >= 0) throw this.badValue(offset + fault, values[fault]);
    this.values.view.set(values, offset);
  }

  private copySparse(x: SparseMatrix, { first, end }: Range): void {
    const start = x.rowStarts[first];
    const rowStarts = this.rowStarts.view;
    for (let row = first; row <= end; row++) rowStarts[row - first] = x.rowStarts[row] - start;
    const indices = slice(x.indices, start, x.rowStarts[end]);
    if (!(indices instanceof Int32Array)) {
      const fault = Array.prototype.findIndex.call(
        indices,
        (index: unknown) => typeof index !== "number" || index !== (index | 0),
      );
      if (fault >= 0) throw this.badIndex(fault, indices[fault]);
    }
    this.indices.view.set(indices);
    this.copyValues(slice(x.values, start, x.rowStarts[end]), 0);
    const fault = this.engine.call.sortRows(this.rowStarts, this.indices, this.values, this.rows, x.columns - 1);
    if (fault >= 0) throw this.badIndex(fault, this.indices.view[fault]);
  }

  private rowAt(position: number): number {
    if (!this.shape.sparse) return this.firstRow + Math.floor(position / this.shape.columns);
    return this.firstRow + this.rowStarts.view.findIndex((start) => start > position) - 1;
  }

  private badValue(position: number, value: unknown): Error {
    const column = this.indices.view[this.shape.sparse ? position : position % this.shape.columns];
    return badValue(this.rowAt(position), column, value);
  }

  private badIndex(position: number, index: unknown): Error {
    return badIndex(this.rowAt(position), index, this.shape.columns);
  }
}
