import { IS_LIGHT, lanes, roundUp } from "../lanes";
import { I32s, Reals } from "../span";
import { Kernel, KernelKind, Tile } from "./kernel";
import { Points } from "./points";

/** The points along one side of a kernel block, laid out so that the other side can stream past them. */
@unmanaged
export class Panel {
  count: i32;
  paddedCount: i32;
  /** Slabs two vectors wide, each holding every dense column of its points. */
  dense: Reals;
  halfNorms: Reals;
  origins: I32s;
  /** If not 0, the sparse columns are so few that `spread` holds them with their zeros, and there is no index. */
  spreadColumns: i32;
  /** For each Tile.SpreadBytes of slots: a line of that length for every column. */
  spread: Reals;
  /** The inverted index: per sparse column, where its postings start and how many there are. */
  postingRanges: I32s;
  postingSlots: I32s;
  postingValues: Reals;
  /** The columns with postings, so that repacking need not sweep all columns. */
  indexedColumns: I32s;
  indexedCount: i32;
}

/** Fills the panel with the listed points. */
export function packPanel(kernel: Kernel, points: Points, members: I32s, count: i32, panel: Panel): void {
  assert(count > 0 && <u32>members[count - 1] < <u32>points.count);
  panel.count = count;
  panel.paddedCount = roundUp(count, Tile.PanelMultiple);
  for (let slot = 0; slot < panel.paddedCount; slot++) {
    panel.origins[slot] = points.origins[members[min(slot, count - 1)]];
  }
  if (kernel.kind == KernelKind.Precomputed) return;
  if (IS_LIGHT || !panel.spreadColumns) reservePostings(points, members, panel);
  if (kernel.wide) packValues<f64>(points, members, panel);
  else packValues<f32>(points, members, panel);
}

function packValues<T>(points: Points, members: I32s, panel: Panel): void {
  const slabWidth = 2 * lanes<T>();
  const terms = points.denseTerms;
  const halfNorms = panel.halfNorms.cast<T>();
  for (let slot = 0; slot < panel.paddedCount; slot++) {
    // Padding repeats the last point, so its kernel values are as tame as a real point's.
    const point = members[min(slot, panel.count - 1)];
    const row = points.denseRow<T>(point);
    const lane = slot % slabWidth;
    const slab = panel.dense.cast<T>().from((slot - lane) * terms + lane);
    for (let term = 0; term < terms; term++) slab[term * slabWidth] = row[term];
    halfNorms[slot] = points.halfNorms.cast<T>()[point];
    if (!IS_LIGHT && panel.spreadColumns) spreadValues<T>(points, point, slot, panel);
    else if (slot < panel.count) addPostings<T>(points, point, slot, panel);
  }
}

function spreadValues<T>(points: Points, point: i32, slot: i32, panel: Panel): void {
  const lineWidth = Tile.SpreadBytes / sizeof<T>();
  const lane = slot % lineWidth;
  const lines = panel.spread.cast<T>().from((slot - lane) * panel.spreadColumns);
  if (lane == 0) lines.clear(lineWidth * panel.spreadColumns);
  for (let at = points.sparseStarts[point], end = points.sparseStarts[point + 1]; at < end; at++)
    lines[points.sparseColumns[at] * lineWidth + lane] = points.sparseValues.cast<T>()[at];
}

function reservePostings(points: Points, members: I32s, panel: Panel): void {
  const ranges = panel.postingRanges;
  const indexed = panel.indexedColumns;
  for (let i = 0; i < panel.indexedCount; i++) ranges[2 * indexed[i] + 1] = 0;
  let indexedCount = 0;
  for (let slot = 0; slot < panel.count; slot++) {
    const point = members[slot];
    for (let at = points.sparseStarts[point], end = points.sparseStarts[point + 1]; at < end; at++) {
      const column = points.sparseColumns[at];
      const length = ranges[2 * column + 1];
      indexed[indexedCount] = column;
      indexedCount += <i32>(length == 0);
      ranges[2 * column + 1] = length + 1;
    }
  }
  let start = 0;
  for (let i = 0; i < indexedCount; i++) {
    const range = ranges.from(2 * indexed[i]);
    range[0] = start;
    start += range[1];
    range[1] = 0;
  }
  panel.indexedCount = indexedCount;
}

function addPostings<T>(points: Points, point: i32, slot: i32, panel: Panel): void {
  const values = panel.postingValues.cast<T>();
  for (let at = points.sparseStarts[point], end = points.sparseStarts[point + 1]; at < end; at++) {
    const range = panel.postingRanges.from(2 * points.sparseColumns[at]);
    const posting = range[0] + range[1];
    range[1] += 1;
    panel.postingSlots[posting] = slot;
    values[posting] = points.sparseValues.cast<T>()[at];
  }
}
