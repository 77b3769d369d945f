import { Tile } from "../../bindings/generated/assembly";
import { sequence } from "../data/column-map";
import type { StoredSparseMatrix } from "../data/matrix";
import type { Precision } from "../kernel/kernel-function";
import type { ColumnLayout } from "../kernel/layout";
import type { KernelParts } from "./kernel-model";

/** A panel's dense values should fit the processor's second cache. */
const PANEL_BYTES = 2 ** 18;
const NARROWEST_PANEL = 128;
const WIDEST_PANEL = 512;
/** Each panel indexes every column, so wide sparse models get fewer, larger panels. */
const MOST_INDEX_ENTRIES = 2 ** 17;

const SAMPLED_VECTORS = 256;

/** The support vectors by which columns are laid out. Only f64 models can have the large columns that a sample might miss. */
export function layoutSample({ precision, supportVectors: { rows } }: KernelParts): Int32Array {
  const stride = precision === "f32" ? Math.ceil(rows / SAMPLED_VECTORS) : 1;
  return sequence(rows).filter((row) => row % stride === 0);
}

/** How many support vectors go in one panel. */
export function panelWidth(
  { centres, denseSlots }: ColumnLayout,
  precision: Precision,
  machines: number,
  vectors: number,
): number {
  const fitting = Math.min(WIDEST_PANEL, PANEL_BYTES / (centres.length * (precision === "f64" ? 8 : 4) + 1));
  const width = Math.max(
    NARROWEST_PANEL,
    fitting,
    (Math.max(denseSlots.length, machines) * vectors) / MOST_INDEX_ENTRIES,
  );
  return Tile.PanelMultiple * Math.ceil(width / Tile.PanelMultiple);
}

/** Columns `first` up to `end`, renumbered from 0. `cursors` begin as the rows' starts, and move on from slice to slice. */
export function sliceColumns(
  all: StoredSparseMatrix,
  cursors: Int32Array,
  first: number,
  end: number,
): StoredSparseMatrix {
  const starts = cursors.slice();
  const rowStarts = new Int32Array(all.rows + 1);
  for (let machine = 0; machine < all.rows; machine++) {
    while (cursors[machine] < all.rowStarts[machine + 1] && all.indices[cursors[machine]] < end) cursors[machine]++;
    rowStarts[machine + 1] = rowStarts[machine] + cursors[machine] - starts[machine];
  }
  const [indices, values] = [new Int32Array(rowStarts[all.rows]), new Float64Array(rowStarts[all.rows])];
  for (let machine = 0, to = 0; machine < all.rows; machine++) {
    for (let from = starts[machine]; from < cursors[machine]; from++, to++) {
      indices[to] = all.indices[from] - first;
      values[to] = all.values[from];
    }
  }
  return { rows: all.rows, columns: end - first, rowStarts, indices, values };
}
