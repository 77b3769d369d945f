import type { Engine } from "../../../bindings/engine";
import type { Scope } from "../../../bindings/scope";
import { ColumnMap, sequence } from "../column-map";
import type { Features } from "../features";
import { type Rows, type Shape, type SparseMatrix, shapeOf } from "../matrix";
import type { NumericColumn, Pipeline, StoredPipeline } from "../pipeline";
import { ResidentMatrix } from "../resident-matrix";

export interface ScalingParts {
  /** The columns that vary in training, ascending. Nothing is known of the others' scale, so they become zero. */
  readonly columns: Int32Array;
  readonly centres: Float64Array;
  readonly factors: Float64Array;
  /** The index that the training file gave to column 0. */
  readonly indexBase: 0 | 1 | null;
}

/** Turns the value in column `columns[i]` of a matrix into (value − centres[i])·factors[i]. */
export class Scaling implements Pipeline, ScalingParts {
  readonly kind = "scaling";
  declare readonly columns: Int32Array;
  declare readonly centres: Float64Array;
  declare readonly factors: Float64Array;
  declare readonly indexBase: 0 | 1 | null;

  /** @internal */
  constructor(parts: ScalingParts) {
    Object.assign(this, parts);
  }

  /** @internal */
  apply(engine: Engine, x: Features): Rows {
    const shape = shapeOf(x as Rows);
    const scope = engine.scope();
    try {
      return shape.sparse ? this.sparse(engine, scope, x as Rows, shape) : this.dense(engine, scope, x as Rows, shape);
    } finally {
      scope.release();
    }
  }

  /** @internal */
  stored(): StoredPipeline {
    const { columns, centres, factors } = this;
    return { settings: {}, arrays: { columns, centres, factors } };
  }

  /** @internal */
  numericColumn(feature: string | number): NumericColumn | undefined {
    const at = this.columns.indexOf(feature as number);
    return at < 0 ? undefined : { feature: this.columns[at], centre: this.centres[at], factor: this.factors[at] };
  }

  private dense(engine: Engine, scope: Scope, x: Rows, shape: Shape): Rows {
    const matrix = new ResidentMatrix(engine, scope, x, shape);
    const [centres, factors] = [this.centres, this.factors].map((values) => {
      const block = scope.f64(shape.columns);
      const { view } = block;
      this.columns.forEach((column, at) => (view[column] = values[at]));
      return block;
    });
    engine.call.scaleDenseRows(matrix.struct, centres, factors);
    return { rows: shape.rows, columns: shape.columns, values: matrix.values.copy() };
  }

  private sparse(engine: Engine, scope: Scope, x: Rows, shape: Shape): SparseMatrix {
    const { columns, centres, factors, indexBase } = this;
    const shift = shape.indexBase === null || indexBase === null ? 0 : shape.indexBase - indexBase;
    const matrix = new ResidentMatrix(engine, scope, x, shape, {
      columnMap: ColumnMap.of(engine, scope, columns),
      shift,
    });
    const moved = sequence(columns.length).filter((at) => centres[at] !== 0);
    const scaling = scope.struct("ColumnScaling", {
      columns: scope.i32(columns),
      centres: scope.f64(centres),
      factors: scope.f64(factors),
      moved: scope.i32(moved),
      movedCount: moved.length,
    });
    const room = Math.min(matrix.values.length + shape.rows * moved.length, shape.rows * columns.length);
    const [rowStarts, indices, values] = [scope.i32(shape.rows + 1), scope.i32({ room }), scope.f64({ room })];
    const count = engine.call.scaleSparseRows(matrix.struct, scaling, rowStarts.subarray(1), indices, values);
    return {
      rows: shape.rows,
      columns: Math.max(shape.columns, (columns.at(-1) ?? 0) + 1),
      rowStarts: rowStarts.copy(),
      indices: indices.subarray(0, count).copy(),
      values: values.subarray(0, count).copy(),
      ...(indexBase !== null && { indexBase }),
    };
  }
}
