import type { F64s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { ColumnMap } from "../data/column-map";
import { type StoredMatrix, type StoredSparseMatrix, isSparse } from "../data/matrix";
import type { Scorer } from "./scoring";

/** Below this share of non-zeros among the columns in use, as with many pairs of classes, weights stay sparse. */
const LEAST_DENSE_SHARE = 0.2;

/** Laid out [column][machine], so that one value meets all machines in one sweep. `places` are the compact columns. */
function denseByColumn(scope: Scope, weights: StoredMatrix, places: Int32Array, used: number): F64s {
  const { rows: machines, columns, values } = weights;
  const block = scope.f64(used * machines);
  const out = block.view;
  for (let machine = 0; machine < machines; machine++) {
    if (!isSparse(weights))
      for (let column = 0; column < columns; column++)
        out[column * machines + machine] = values[machine * columns + column];
    else
      for (let at = weights.rowStarts[machine]; at < weights.rowStarts[machine + 1]; at++)
        out[places[at] * machines + machine] = values[at];
  }
  return block;
}

function sparseByColumn(scope: Scope, weights: StoredSparseMatrix, places: Int32Array, used: number): Struct<"Matrix"> {
  const next = new Int32Array(used + 1);
  for (const place of places) next[place + 1]++;
  for (let place = 0; place < used; place++) next[place + 1] += next[place];
  const blocks = {
    rowStarts: scope.i32(next),
    indices: scope.i32({ room: places.length }),
    values: scope.f64({ room: places.length }),
  };
  const [indices, values] = [blocks.indices.view, blocks.values.view];
  for (let machine = 0; machine < weights.rows; machine++) {
    for (let at = weights.rowStarts[machine]; at < weights.rowStarts[machine + 1]; at++) {
      indices[next[places[at]]] = machine;
      values[next[places[at]]++] = weights.values[at];
    }
  }
  return scope.struct("Matrix", { rows: used, sparse: true, ...blocks });
}

export function* linearScorer(engine: Engine, weights: StoredMatrix): Steps<Scorer> {
  const { rows: machines, columns } = weights;
  const scope = engine.memory;
  const indices = scope.i32(isSparse(weights) ? weights.indices : 0);
  const columnMap = isSparse(weights)
    ? ColumnMap.occurring(engine, scope, indices, columns)
    : ColumnMap.all(engine, scope, columns);
  columnMap.renumber(indices, 0);
  yield [];
  const [places, used] = [indices.copy(), columnMap.used.length];
  const staysSparse = isSparse(weights) && places.length < LEAST_DENSE_SHARE * used * machines;
  const byColumn = staysSparse
    ? sparseByColumn(scope, weights, places, used)
    : denseByColumn(scope, weights, places, used);
  return {
    columnMap,
    *addScores(_, x, out) {
      const split = { count: x.rows, nanosecondsEach: ((1 + machines / 4) * x.values.length) / x.rows + 5 };
      if ("view" in byColumn)
        yield [
          engine.split(
            "addLinearScores",
            split,
            x.struct,
            !x.shape.sparse && used === columns && used === x.shape.columns,
            byColumn,
            machines,
            out,
          ),
        ];
      else yield [engine.split("addSparseLinearScores", split, x.struct, byColumn, machines, out)];
    },
  };
}
