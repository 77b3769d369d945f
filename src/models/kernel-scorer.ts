import type { Engine } from "../../bindings/engine";
import { type Steps, together } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { ColumnMap, sequence } from "../data/column-map";
import { withColumnStatistics } from "../data/column-statistics";
import { type StoredSparseMatrix, shapeOf } from "../data/matrix";
import { ResidentMatrix } from "../data/resident-matrix";
import { planLayout, precomputedLayout } from "../kernel/layout";
import { Panel } from "../kernel/panel";
import { KernelSpace, type Points } from "../kernel/space";
import type { KernelParts } from "./kernel-model";
import { checkKernelRows } from "./kernel-rows";
import type { Input, Scorer } from "./scoring";
import { layoutSample, panelWidth, sliceColumns } from "./support-vectors";

/** The coefficients of support vectors `first` up to `end`, in the engine. */
export function coefficientsOf(
  scope: Scope,
  all: StoredSparseMatrix,
  cursors: Int32Array,
  first: number,
  end: number,
): Struct<"Matrix"> {
  const { rows, rowStarts, indices, values } = sliceColumns(all, cursors, first, end);
  const blocks = { rowStarts: scope.i32(rowStarts), indices: scope.i32(indices), values: scope.f64(values) };
  return scope.struct("Matrix", { rows, sparse: true, ...blocks });
}

interface SupportPoints {
  readonly space: KernelSpace;
  readonly columnMap: ColumnMap;
  readonly points: Points;
}

/** `columns` must cover those of the support vectors; by default it has no others. */
export function* supportPoints(
  engine: Engine,
  scope: Scope,
  parts: KernelParts,
  input: Input,
  columns?: ColumnMap,
): Steps<SupportPoints> {
  const { kernel, precision, supportVectors } = parts;
  const everyColumn = kernel.kind === "precomputed" || typeof kernel.gamma !== "number";
  const wholeMap = everyColumn ? ColumnMap.all(engine, scope, input.columns) : columns;
  if (wholeMap && kernel.kind === "precomputed") {
    const space = new KernelSpace(engine, scope, kernel, precomputedLayout(input.columns), precision);
    return { space, columnMap: wholeMap, points: space.columnPoints(scope, supportVectors.values) };
  }
  // Released before the panels are made, so that they reuse its pages.
  const passing = engine.scope();
  const vectors = new ResidentMatrix(engine, passing, supportVectors, shapeOf(supportVectors), {
    columnMap: wholeMap,
    mapScope: scope,
  });
  const rows = sequence(vectors.rows);
  const sample = layoutSample(parts);
  const layout = yield* withColumnStatistics(
    engine,
    vectors,
    sample,
    new Float64Array(sample.length).fill(1),
    (statistics) => planLayout(kernel, vectors.columnMap.used, statistics),
  );
  const space = new KernelSpace(engine, scope, kernel, layout, precision);
  const points = yield* space.points(scope, vectors, rows);
  passing.release();
  return { space, columnMap: vectors.columnMap, points };
}

/** Packs the support vectors into panels, past which the rows to be scored will stream. */
export function* kernelScorer(engine: Engine, parts: KernelParts, input: Input): Steps<Scorer> {
  const scope = engine.memory;
  const { space, columnMap, points } = yield* supportPoints(engine, scope, parts, input);
  const width = panelWidth(space.layout, parts.precision, parts.coefficients.rows, points.count);

  const members = scope.i32(sequence(points.count));
  const cursors = parts.coefficients.rowStarts.slice();
  const slices: { panel: Panel; coefficients: Struct<"Matrix"> }[] = [];
  const packing: Steps[] = [];
  for (let first = 0; first < points.count; first += width) {
    const end = Math.min(first + width, points.count);
    const panel = new Panel(space, scope, points, end - first);
    packing.push(panel.pack(members.subarray(first), end - first));
    slices.push({ panel, coefficients: coefficientsOf(scope, parts.coefficients, cursors, first, end) });
  }
  yield* together(packing, packing.length);

  return {
    columnMap,
    checkShape(shape) {
      if (parts.kernel.kind === "precomputed") checkKernelRows(input, shape);
    },
    *addScores(batchScope, x, out) {
      const rows = sequence(x.rows);
      const targets = { points: yield* space.points(batchScope, x, rows), list: batchScope.i32(rows) };
      for (const { panel, coefficients } of slices) yield [panel.addScores(targets, coefficients, out)];
    },
  };
}
