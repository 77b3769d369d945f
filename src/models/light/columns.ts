import type { LightEngine, Place } from "../../../bindings/light-engine";
import { distinct, sequence } from "../../data/column-map";
import type { ColumnStatistics } from "../../data/column-statistics";
import { type StoredMatrix, isSparse } from "../../data/matrix";
import type { Batch } from "./rows";

/** The columns that a model has a use for, ascending, and the same in the engine. */
export interface Columns {
  readonly used: Int32Array;
  readonly list: Place;
}

export function asBatch(matrix: StoredMatrix): Batch {
  return { indices: isSparse(matrix) ? matrix.indices : sequence(matrix.columns), ...matrix };
}

export function columnsOf(engine: LightEngine, indices: ArrayLike<number>): Columns {
  const used = distinct(Int32Array.from(indices));
  return { used, list: engine.i32(used) };
}

/** Visits the values of the listed rows, with their columns' places. */
export function eachValue(
  engine: LightEngine,
  { rowStarts, indices, values }: Batch,
  rows: Int32Array,
  columns: Columns,
  visit: (row: number, place: number, value: number) => void,
): void {
  const { length } = indices;
  const places = engine.passing(() => engine.view(Int32Array, renumbered(engine, indices, columns), length));
  for (const row of rows) {
    const end = rowStarts?.[row + 1] ?? (row + 1) * length;
    for (let at = rowStarts?.[row] ?? row * length; at < end; at++)
      if (values[at]) visit(row, places[at % length], values[at]);
  }
}

export function statisticsOf(
  engine: LightEngine,
  vectors: Batch,
  sample: Int32Array,
  columns: Columns,
): ColumnStatistics {
  const [nonZeros, sums, low, high] = [0, 0, Infinity, -Infinity].map((start) =>
    new Float64Array(columns.used.length).fill(start),
  );
  const rows = sample.length;
  const reach = (place: number, value: number): void => {
    low[place] = Math.min(low[place], value);
    high[place] = Math.max(high[place], value);
  };
  eachValue(engine, vectors, sample, columns, (_, place, value) => {
    nonZeros[place]++;
    sums[place] += value;
    reach(place, value);
  });
  nonZeros.forEach((count, place) => count < rows && reach(place, 0));
  return { rows, nonZeros, means: sums.map((sum) => sum / rows), low, high };
}

/** Each index's place among the columns, or −1. */
export function renumbered(engine: LightEngine, indices: ArrayLike<number>, { used, list }: Columns): Place {
  const places = engine.i32(indices);
  engine.call.renumberBySearch(places, indices.length, 0, list, used.length);
  return places;
}

export function placeMatrix(
  engine: LightEngine,
  { rows, rowStarts, indices, values }: Batch,
  columns?: Columns,
): Place {
  return engine.struct("Matrix", {
    rows,
    width: indices.length,
    sparse: !!rowStarts,
    rowStarts: engine.i32(rowStarts ?? 0),
    indices: columns ? renumbered(engine, indices, columns) : engine.i32(indices),
    values: engine.f64(values),
  });
}
