import { KernelBlock } from "../kernel/blocks";
import { Tile } from "../kernel/kernel";
import { lanes } from "../lanes";
import { vectorAffine, vectorMultiply } from "../linalg/arithmetic";
import { triangleRow } from "../linalg/triangle";
import { weightedSum } from "../linalg/vector";
import { F64s, Scratch, Span } from "../span";
import { logOf } from "./log";

/** sums[target] += Σ K·weights[slot], and slopes[target] += Σ K·ln K·weights[slot], which for RBF is ∂K/∂ln gamma. */
export function addBlockSlopes(
  first: i32,
  end: i32,
  scratch: Scratch,
  block: KernelBlock,
  weights: F64s,
  sums: F64s,
  slopes: F64s,
): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    if (block.kernel.wide) addStripSlopes<f64>(at, end, scratch.cast<f64>(), block, weights, sums, slopes);
    else addStripSlopes<f32>(at, end, scratch.cast<f32>(), block, weights, sums, slopes);
  }
}

function addStripSlopes<T>(
  first: i32,
  end: i32,
  strip: Span<T>,
  block: KernelBlock,
  weights: F64s,
  sums: F64s,
  slopes: F64s,
): void {
  const rows = block.strip<T>(first, end, strip);
  const count = block.panel.count;
  for (let i = 0; i < rows; i++) {
    const row = strip.from(i * block.panel.paddedCount);
    sums[first + i] += weightedSum<T>(row, weights, count);
    for (let slot = 0; slot < count; slot += lanes<T>()) {
      const values = row.vector(slot);
      row.setVector(slot, v128.mul<T>(values, inline.always(logOf<T>(values))));
    }
    slopes[first + i] += weightedSum<T>(row, weights, count);
  }
}

/** triangle[i][j] = scales[i]·(K + constant)·scales[j], for a block whose targets are its panel's points. */
export function fillScaledTriangle(
  first: i32,
  end: i32,
  scratch: Scratch,
  block: KernelBlock,
  constant: f64,
  scales: F64s,
  triangle: F64s,
): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    if (block.kernel.wide) fillTriangleStrip<f64>(at, end, scratch.cast<f64>(), block, constant, scales, triangle);
    else fillTriangleStrip<f32>(at, end, scratch.cast<f32>(), block, constant, scales, triangle);
  }
}

function fillTriangleStrip<T>(
  first: i32,
  end: i32,
  strip: Span<T>,
  block: KernelBlock,
  constant: f64,
  scales: F64s,
  triangle: F64s,
): void {
  const rows = block.strip<T>(first, end, strip);
  for (let i = first; i < first + rows; i++) {
    const values = strip.from((i - first) * block.panel.paddedCount);
    const row = triangleRow(triangle, i);
    for (let j = 0; j < i; j += 2) row.setVector(j, values.widePair(j));
    row[i] = <f64>values[i];
    vectorAffine(row, scales[i], row, scales[i] * constant, i + 1);
    vectorMultiply(row, row, scales, i + 1);
  }
}
