// The sparse part of a block. Both ways add the same products in the same order, and so give the same bits.
import { IS_LIGHT, addProduct, lanes, storePair } from "../lanes";
import { I32s, Span } from "../span";
import { Tile } from "./kernel";
import { Panel } from "./panel";
import { Points } from "./points";

/** out[i][slot] += the sparse part of targets[i] · panel[slot]. Rows of `out` are panel.paddedCount long. */
export function addSparseProducts<T>(points: Points, targets: I32s, count: i32, panel: Panel, out: Span<T>): void {
  if (!IS_LIGHT && panel.spreadColumns) return addSpreadProducts<T>(points, targets, count, panel, out);
  for (let i = 0; i < count; i++) addIndexedProducts<T>(points, targets[i], panel, out.from(i * panel.paddedCount));
}

function addIndexedProducts<T>(points: Points, point: i32, panel: Panel, out: Span<T>): void {
  const columns = points.sparseColumns;
  const values = points.sparseValues.cast<T>();
  for (let at = points.sparseStarts[point], end = points.sparseStarts[point + 1]; at < end; at++) {
    const range = panel.postingRanges.from(2 * columns[at]);
    const value = values[at];
    let slots = panel.postingSlots.from(range[0]);
    let others = panel.postingValues.cast<T>().from(range[0]);
    for (const last = slots.from(range[1]); slots != last; slots = slots.from(1), others = others.from(1))
      out[slots[0]] += value * others[0];
  }
}

function addSpreadProducts<T>(points: Points, targets: I32s, count: i32, panel: Panel, out: Span<T>): void {
  const width = panel.paddedCount;
  const lineWidth = Tile.SpreadBytes / sizeof<T>();
  for (let slot = 0; slot < width; slot += lineWidth) {
    const lines = panel.spread.cast<T>().from(slot * panel.spreadColumns);
    for (let i = 0; i < count; i++) {
      const start = points.sparseStarts[targets[i]];
      const length = points.sparseStarts[targets[i] + 1] - start;
      const columns = points.sparseColumns.from(start);
      const values = points.sparseValues.cast<T>().from(start);
      const sums = out.from(i * width + slot);
      if (slot + lineWidth <= width) inline.always(addLinesTile1x6<T>(columns, values, length, lines, sums));
      else
        for (let lane = 0; slot + lane < width; lane += 2 * lanes<T>())
          addLinesTile1x2<T>(columns, values, length, lines.from(lane), sums.from(lane));
    }
  }
}

/** sums += Σ factors[i]·lines[picks[i]], where a line is Tile.SpreadBytes long. V8 would spill a wider one. */
export function addLinesTile1x6<T>(picks: I32s, factors: Span<T>, count: i32, lines: Span<T>, sums: Span<T>): void {
  const at = sums.address;
  // prettier-ignore
  let a0 = v128.load(at), a1 = v128.load(at, 16), b0 = v128.load(at, 32), b1 = v128.load(at, 48),
    c0 = v128.load(at, 64), c1 = v128.load(at, 80);
  for (const end = picks.from(count); picks != end; picks = picks.from(1), factors = factors.from(1)) {
    const line = lines.address + <usize>picks[0] * Tile.SpreadBytes;
    const factor = v128.load_splat<T>(factors.address);
    a0 = addProduct<T>(a0, factor, v128.load(line));
    a1 = addProduct<T>(a1, factor, v128.load(line, 16));
    b0 = addProduct<T>(b0, factor, v128.load(line, 32));
    b1 = addProduct<T>(b1, factor, v128.load(line, 48));
    c0 = addProduct<T>(c0, factor, v128.load(line, 64));
    c1 = addProduct<T>(c1, factor, v128.load(line, 80));
  }
  storePair(at, a0, a1);
  storePair(at + 32, b0, b1);
  storePair(at + 64, c0, c1);
}

function addLinesTile1x2<T>(picks: I32s, factors: Span<T>, count: i32, lines: Span<T>, sums: Span<T>): void {
  let left = sums.vector(0);
  let right = sums.vector(lanes<T>());
  for (let i = 0; i < count; i++) {
    const line = lines.address + <usize>picks[i] * Tile.SpreadBytes;
    const factor = v128.load_splat<T>(factors.addressOf(i));
    left = addProduct<T>(left, factor, v128.load(line));
    right = addProduct<T>(right, factor, v128.load(line, 16));
  }
  storePair(sums.address, left, right);
}
