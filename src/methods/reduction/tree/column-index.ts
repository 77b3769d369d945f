import type { Engine } from "../../../../bindings/engine";
import { KeySort } from "../../../../bindings/generated/assembly";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { Struct } from "../../../../bindings/struct";
import { columnStatistics } from "../../../data/column-statistics";
import type { TrainingSet } from "../../definition";

/** Values in one call, which keeps it to a few milliseconds. */
const VALUES_PER_CALL = 2 ** 19;
const NANOSECONDS_PER_SORTED_VALUE = 20;

export interface ColumnIndex {
  readonly struct: Struct<"TreeIndex">;
  readonly entries: number;
}

/** Sorts the examples' non-zero values by column and then by value. */
export function* indexColumns(engine: Engine, scope: Scope, data: TrainingSet): Steps<ColumnIndex> {
  const { x, rows } = data;
  const { nonZeros } = yield* columnStatistics(engine, x, rows, data.rowWeights);
  const starts = new Int32Array(x.columns + 1);
  nonZeros.forEach((count, column) => (starts[column + 1] = starts[column] + count));
  const entries = starts[x.columns];
  const perEntry = { room: entries };
  const entropyTable = scope.f64({ room: rows.length + 1 });
  yield [engine.split("fillEntropyTable", { count: entropyTable.length, nanosecondsEach: 8 }, entropyTable)];
  const struct = scope.struct("TreeIndex", {
    columns: x.columns,
    columnStarts: scope.i32(starts),
    values: scope.f64(perEntry),
    examples: scope.i32(perEntry),
    ranks: scope.i32(perEntry),
    spareExamples: scope.i32(perEntry),
    spareRanks: scope.i32(perEntry),
    classes: scope.i32(data.targets),
    weights: scope.f64(data.weights),
    isAbove: scope.bytes({ room: rows.length }),
    classCount: data.classes.length,
    entropyTable,
    tableLength: entropyTable.length,
  });

  const [rowList, cursors] = [scope.i32(rows), scope.i32(starts)];
  const rowsPerCall = Math.ceil((VALUES_PER_CALL * x.rows) / (x.values.length + 1));
  for (let first = 0; first < rows.length; first += rowsPerCall) {
    const end = Math.min(first + rowsPerCall, rows.length);
    yield* engine.run("indexTreeRows", struct, x.struct, rowList, first, end, cursors);
  }
  const split = {
    count: x.columns,
    nanosecondsEach: (NANOSECONDS_PER_SORTED_VALUE * entries) / (x.columns + 1),
    scratchBytes: KeySort.FixedBytes + KeySort.BytesPerItem * rows.length,
  };
  yield [engine.split("sortTreeColumns", split, struct)];
  return { struct, entries };
}
