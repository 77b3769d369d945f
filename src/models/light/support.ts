import { Tile } from "../../../bindings/generated/assembly";
import type { LightEngine, Place } from "../../../bindings/light-engine";
import { sequence } from "../../data/column-map";
import type { StoredSparseMatrix } from "../../data/matrix";
import { blankPoint, kernelFields } from "../../kernel/kernel-fields";
import { planColumns, precomputedColumns } from "../../kernel/layout";
import type { KernelParts } from "../kernel-model";
import { layoutSample, panelWidth, sliceColumns } from "../support-vectors";
import { type Columns, asBatch, columnsOf, placeMatrix, statisticsOf } from "./columns";
import type { Batch } from "./rows";

/** Adds some machines' scores for the listed points to out[listed point][machine]. */
type Expansion = (points: Place, targets: ArrayLike<number>, out: Place) => void;

interface Support {
  readonly columns: Columns;
  points(this: void, matrix: Place, batch: Batch): Place;
  /** Packs support vectors `first` up to `end` for the machines that have these coefficients. */
  expansion(this: void, coefficients: StoredSparseMatrix, first: number, end: number): Expansion;
}

/** The same layout and routines as the full library's, and so the same kernel values. */
export function loadSupport(
  engine: LightEngine,
  parts: KernelParts,
  width: number,
  more: Iterable<number> = [],
): Support {
  const { call } = engine;
  const { kernel: kernelFunction, precision } = parts;
  const vectors = asBatch(parts.supportVectors);
  const isPrecomputed = kernelFunction.kind === "precomputed";
  const takesAll = isPrecomputed || typeof kernelFunction.gamma !== "number";
  const columns = columnsOf(engine, takesAll ? sequence(width) : [...(vectors.indices as Int32Array), ...more]);
  const layout = isPrecomputed
    ? precomputedColumns(width)
    : planColumns(kernelFunction, columns.used, statisticsOf(engine, vectors, layoutSample(parts), columns));
  const denseColumns = layout.centres.length;
  const reals = (contents: number | ArrayLike<number>): Place =>
    precision === "f64" ? engine.f64(contents) : engine.array(Float32Array, contents);
  const kernel = engine.struct("Kernel", kernelFields(kernelFunction, layout, precision));
  const plan = engine.struct("ColumnPlan", {
    denseSlots: engine.i32(layout.denseSlots),
    scales: engine.f64(layout.scales),
    centres: engine.f64(layout.centres),
    blank: reals(blankPoint(layout)),
    unseenScale: layout.unseenScale,
  });

  /** Where each of the latest points' sparse values start. */
  let starts = new Int32Array(1);
  const points = (matrix: Place, { rows: count }: Batch): Place => {
    const [sparseStarts, origins] = [engine.i32(count + 1), engine.i32(sequence(count))];
    const struct = engine.struct("Points", { count, denseColumns, denseTerms: denseColumns, sparseStarts, origins });
    call.countSparseValues(0, count, matrix, plan, struct);
    const view = engine.view(Int32Array, sparseStarts, count + 1);
    for (let point = 0; point < count; point++) view[point + 1] += view[point];
    const room = (starts = view.slice())[count];
    const blocks = { sparseColumns: engine.i32(room), sparseValues: reals(room), halfNorms: reals(count) };
    engine.struct("Points", { ...blocks, dense: reals(count * denseColumns) }, struct);
    call.fillPoints(0, count, kernel, matrix, plan, struct);
    return struct;
  };
  const own = isPrecomputed
    ? engine.struct("Points", { origins: engine.i32(vectors.values) })
    : points(placeMatrix(engine, vectors, columns), vectors);
  const ownStarts = starts;

  const expansion = (coefficients: StoredSparseMatrix, first: number, end: number): Expansion => {
    const room = panelWidth(layout, precision, coefficients.rows, end - first);
    const cursors = coefficients.rowStarts.slice();
    const slices: [panel: Place, coefficients: Place][] = [];
    for (let last; first < end; first = last) {
      last = Math.min(first + room, end);
      const postings = ownStarts[last] - ownStarts[first] || 0;
      const panel = engine.struct("Panel", {
        dense: reals(isPrecomputed ? 0 : room * denseColumns),
        halfNorms: reals(room),
        origins: engine.i32(room),
        postingRanges: engine.i32(2 * columns.used.length),
        postingSlots: engine.i32(postings),
        postingValues: reals(postings),
        indexedColumns: engine.i32(postings),
      });
      call.packPanel(kernel, own, engine.i32(sequence(last - first, first)), last - first, panel);
      slices.push([panel, placeMatrix(engine, sliceColumns(coefficients, cursors, first, last))]);
    }
    const [scratch, block] = [reals(Tile.StripRows * room), engine.struct("KernelBlock", { kernel })];
    return (points, list, out) => {
      const targets = engine.i32(list);
      for (const [panel, slice] of slices)
        call.addBlockScores(
          0,
          list.length,
          scratch,
          engine.struct("KernelBlock", { points, targets, panel }, block),
          slice,
          out,
        );
    };
  };
  return { columns, points, expansion };
}
