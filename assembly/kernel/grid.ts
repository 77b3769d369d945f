// Dense columns whose values are whole steps apart, as pixels and counts are, can be 16-bit integers. Their
// products are then exact, and twice as fast. Only f32 points of an RBF kernel, which may be shifted, are treated so.
import { F32s, Span } from "../span";
import { Points, addSquares } from "./points";

@unmanaged
export class Grid {
  step: f64;
  /** Per dense column, padded with zeros to a multiple of eight: the value on the grid that is nearest to zero. */
  origins: F32s;
  /** Per point: the furthest that a value lies from the grid; +∞ if its integers' products could overflow. */
  deviations: F32s;
}

const LARGEST_SQUARED_NORM: f32 = 1e9;

/** Guesses the step from the gaps between the first point and every `stride`th. It is 0 if there are none. */
export function guessGrid(points: Points, stride: i32, grid: Grid): void {
  const first = points.denseRow<f32>(0);
  let least = <f32>Infinity;
  for (let point = stride; point < points.count; point += stride) {
    const row = points.denseRow<f32>(point);
    for (let column = 0; column < points.denseColumns; column++) {
      const gap = abs(row[column] - first[column]);
      if (gap > 0 && gap < least) least = gap;
    }
  }
  // The least gap carries the rounding of the data; a fit to all gaps spreads it out.
  let products = 0.0;
  let squares = 0.0;
  for (let point = stride; point < points.count; point += stride) {
    const row = points.denseRow<f32>(point);
    for (let column = 0; column < points.denseColumns; column++) {
      const gap = <f64>row[column] - <f64>first[column];
      const steps = nearest(gap / <f64>least);
      products += steps * gap;
      squares += steps * steps;
    }
  }
  const step = squares > 0 ? products / squares : 0;
  grid.step = step;
  for (let column = 0; column < points.denseColumns && step > 0; column++)
    grid.origins[column] = <f32>(<f64>first[column] - step * nearest(<f64>first[column] / step));
}

/** Four values from `column` on, less their origins; zero past the row's end. */
function offsetsAt(row: F32s, column: i32, columns: i32, grid: Grid): v128 {
  const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(columns - column));
  return v128.and(isInside, f32x4.sub(row.vector(column), grid.origins.vector(column)));
}

function stepsOf(offsets: v128, grid: Grid): v128 {
  return f32x4.nearest(f32x4.div(offsets, f32x4.splat(<f32>grid.step)));
}

export function measureDeviations(first: i32, end: i32, points: Points, grid: Grid): void {
  const columns = points.denseColumns;
  for (let point = first; point < end; point++) {
    let worst = f32x4.splat(0);
    let squares = worst;
    for (let column = 0; column < columns; column += 4) {
      const offsets = offsetsAt(points.denseRow<f32>(point), column, columns, grid);
      const steps = stepsOf(offsets, grid);
      worst = f32x4.pmax(worst, f32x4.abs(f32x4.sub(offsets, f32x4.mul(steps, f32x4.splat(<f32>grid.step)))));
      squares = f32x4.add(squares, f32x4.mul(steps, steps));
    }
    worst = f32x4.pmax(worst, v128.shuffle<i32>(worst, worst, 2, 3, 0, 1));
    squares = f32x4.add(squares, v128.shuffle<i32>(squares, squares, 2, 3, 0, 1));
    const fits = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1) < LARGEST_SQUARED_NORM;
    grid.deviations[point] = fits ? max(f32x4.extract_lane(worst, 0), f32x4.extract_lane(worst, 1)) : <f32>Infinity;
  }
}

/** Writes each point's integers over the first half of its dense row. `points.gridUnit` must be the squared step. */
export function snapPoints(first: i32, end: i32, points: Points, grid: Grid): void {
  const columns = points.denseColumns;
  for (let point = first; point < end; point++) {
    const row = points.denseRow<f32>(point);
    const integers: Span<i16> = row.cast<i16>();
    let squares = i32x4.splat(0);
    for (let column = 0; column < columns; column += 4) {
      const steps = i32x4.trunc_sat_f32x4_s(stepsOf(offsetsAt(row, column, columns, grid), grid));
      v128.store_lane<i64>(integers.addressOf(column), i16x8.narrow_i32x4_s(steps, steps), 0);
      squares = i32x4.add(squares, i32x4.mul(steps, steps));
    }
    squares = i32x4.add(squares, v128.shuffle<i32>(squares, squares, 2, 3, 0, 1));
    const dense = <f32>(i32x4.extract_lane(squares, 0) + i32x4.extract_lane(squares, 1)) * <f32>points.gridUnit;
    const start = points.sparseStarts[point];
    const sparse = points.sparseValues.cast<f32>().from(start);
    const halfNorms = points.halfNorms.cast<f32>();
    halfNorms[point] = 0.5 * addSquares<f32>(dense, sparse, points.sparseStarts[point + 1] - start);
  }
}
