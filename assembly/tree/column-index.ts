import { Matrix } from "../matrix/matrix";
import { sortByKey } from "../order/sort";
import { Bytes, F64s, I32s, Scratch } from "../span";

/**
 * The non-zero values of the examples, sorted once by column and then by value. A node owns a range of the
 * entries, and dividing it keeps their order, so no node sorts again and zeros cost nothing.
 */
@unmanaged
export class TreeIndex {
  columns: i32;
  columnStarts: I32s;
  /** These never move. */
  values: F64s;
  /** Per entry: its example, and the first place in `values` that has its column and its value. */
  examples: I32s;
  ranks: I32s;
  spareExamples: I32s;
  spareRanks: I32s;
  /** Per example. */
  classes: I32s;
  weights: F64s;
  isAbove: Bytes;
  classCount: i32;
  /** k·log k for each whole k below `tableLength`. */
  entropyTable: F64s;
  tableLength: i32;

  /** weight·log(weight). */
  @inline entropyTerm(weight: f64): f64 {
    const whole = <i32>weight;
    if (<f64>whole == weight && <u32>whole < <u32>this.tableLength) return this.entropyTable[whole];
    return weight > 0 ? weight * Math.log(weight) : 0;
  }

  @inline columnOf(rank: i32): i32 {
    let column = 0;
    for (let length = this.columns; length > 1; length -= length >> 1) {
      const middle = column + (length >> 1);
      column = select<i32>(middle, column, this.columnStarts[middle] <= rank);
    }
    return column;
  }
}

export function fillEntropyTable(first: i32, end: i32, table: F64s): void {
  for (let k = first; k < end; k++) table[k] = k > 0 ? k * Math.log(k) : 0;
}

/** Appends the non-zeros of some examples to their columns, which end at `cursors`. */
export function indexTreeRows(
  index: TreeIndex,
  matrix: Matrix,
  rows: I32s,
  firstExample: i32,
  endExample: i32,
  cursors: I32s,
): void {
  for (let example = firstExample; example < endExample; example++) {
    const values = matrix.valuesOf(rows[example]);
    const columns = matrix.columnsOf(rows[example]);
    for (let at = 0, length = matrix.lengthOf(rows[example]); at < length; at++) {
      if (values[at] == 0) continue;
      const entry = cursors[columns[at]];
      cursors[columns[at]] = entry + 1;
      index.values[entry] = values[at];
      index.examples[entry] = example;
    }
  }
}

export function sortTreeColumns(first: i32, end: i32, scratch: Scratch, index: TreeIndex): void {
  const values = index.values;
  const ranks = index.ranks;
  for (let column = first; column < end; column++) {
    const start = index.columnStarts[column];
    const stop = index.columnStarts[column + 1];
    sortByKey(values.from(start), index.examples.from(start), stop - start, scratch);
    for (let entry = start, rank = start; entry < stop; entry++) {
      rank = select<i32>(rank, entry, values[entry] == values[rank]);
      ranks[entry] = rank;
    }
  }
}
