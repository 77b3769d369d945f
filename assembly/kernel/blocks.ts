import { weightedSum } from "../linalg/vector";
import { Matrix } from "../matrix/matrix";
import { Bytes, F64s, I32s, Reals, Scratch, Span } from "../span";
import { Kernel, Tile } from "./kernel";
import { Panel } from "./panel";
import { Points } from "./points";
import { fillStrip } from "./strip";

/** The kernel values between a list of points, the targets, and a panel. */
@unmanaged
export class KernelBlock {
  kernel: Kernel;
  points: Points;
  targets: I32s;
  panel: Panel;

  /** Computes the strip that starts at target `first`, and returns its number of rows. */
  @inline strip<T>(first: i32, end: i32, out: Span<T>): i32 {
    const count = min(Tile.StripRows, end - first);
    fillStrip<T>(this.kernel, this.points, this.targets.from(first), count, this.panel, out);
    return count;
  }
}

/** out[target][slot], in rows of panel.paddedCount. */
export function storeBlock(first: i32, end: i32, block: KernelBlock, out: Reals): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    const offset = at * block.panel.paddedCount;
    if (block.kernel.wide) block.strip<f64>(at, end, out.cast<f64>().from(offset));
    else block.strip<f32>(at, end, out.cast<f32>().from(offset));
  }
}

/** rows[slot][target], where `rows` holds an address for each point of the panel. */
export function storeRows(first: i32, end: i32, scratch: Scratch, block: KernelBlock, rows: I32s): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    if (block.kernel.wide) storeStripAsRows<f64>(at, end, scratch.cast<f64>(), block, rows);
    else storeStripAsRows<f32>(at, end, scratch.cast<f32>(), block, rows);
  }
}

function storeStripAsRows<T>(first: i32, end: i32, strip: Span<T>, block: KernelBlock, rows: I32s): void {
  const count = block.strip<T>(first, end, strip);
  const width = block.panel.paddedCount;
  for (let slot = 0; slot < block.panel.count; slot++) {
    const row = changetype<Span<T>>(rows[slot]).from(first);
    for (let i = 0; i < count; i++) row[i] = strip[i * width + slot];
  }
}

/** rows[target][slot], where `rows` holds an address for each target. The scratch holds Tile.WideStripRows rows. */
export function storeTargetRows(first: i32, end: i32, scratch: Scratch, block: KernelBlock, rows: I32s): void {
  const rowBytes = block.panel.paddedCount * (block.kernel.wide ? 8 : 4);
  for (let at = first; at < end; at += Tile.WideStripRows) {
    const last = min(end, at + Tile.WideStripRows);
    if (block.kernel.wide) block.strip<f64>(at, last, scratch.cast<f64>());
    else block.strip<f32>(at, last, scratch.cast<f32>());
    for (let i = at; i < last; i++) changetype<Bytes>(rows[i]).copy(scratch.from((i - at) * rowBytes), rowBytes);
  }
}

/** out[target] −= Σ K(target, slot)·weights[slot]. The kernel values are never stored. */
export function subtractBlockProduct(
  first: i32,
  end: i32,
  scratch: Scratch,
  block: KernelBlock,
  weights: F64s,
  out: F64s,
): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    if (block.kernel.wide) subtractStripProduct<f64>(at, end, scratch.cast<f64>(), block, weights, out);
    else subtractStripProduct<f32>(at, end, scratch.cast<f32>(), block, weights, out);
  }
}

function subtractStripProduct<T>(
  first: i32,
  end: i32,
  strip: Span<T>,
  block: KernelBlock,
  weights: F64s,
  out: F64s,
): void {
  const count = block.strip<T>(first, end, strip);
  const panel = block.panel;
  for (let i = 0; i < count; i++)
    out[first + i] -= weightedSum<T>(strip.from(i * panel.paddedCount), weights, panel.count);
}

/** Makes row c of `out` the non-zeros of column c of `dense`, which has `count` rows, times `factor`. */
export function compressColumns(dense: F64s, count: i32, factor: f64, out: Matrix): void {
  let entries = 0;
  out.rowStarts[0] = 0;
  for (let column = 0; column < out.rows; column++) {
    for (let i = 0; i < count; i++) {
      const value = dense[i * out.rows + column];
      out.indices[entries] = i;
      out.values[entries] = factor * value;
      entries += <i32>(value != 0);
    }
    out.rowStarts[column + 1] = entries;
  }
}
