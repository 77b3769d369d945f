// Cholesky's method, a block of columns at a time: first the block's own rows, then those below, on any thread.
import { F64s, Scratch } from "../span";
import { vectorAddScaled } from "./arithmetic";
import { dotTile, triangleRow } from "./triangle";
import { weightedSum } from "./vector";

/** A pivot keeps at least this share of its diagonal entry, which rounding could otherwise cancel. */
const LEAST_PIVOT_SHARE: f64 = 1e-12;
/** Rounding leaves a singular Gram matrix indefinite by less than this share of its diagonal, times √size. */
const ROUNDING_SHARE: f64 = 1e-15;
/** So many values of a block's rows stay in the processor's cache together. */
const CHUNK = 512;

/** Turns the diagonal block from `first` to `end` of a positive semidefinite A into that of L, where L·Lᵀ = A + I. */
export function factorDiagonalBlock(triangle: F64s, first: i32, end: i32): void {
  for (let i = first; i < end; i++) {
    const row = triangleRow(triangle, i);
    substituteForward(triangle, row, first, i);
    const diagonal = row[i] * (1 + ROUNDING_SHARE * sqrt(<f64>i));
    row[i] = sqrt(1 + max(diagonal - weightedSum<f64>(row, row, i), LEAST_PIVOT_SHARE * row[i]));
  }
}

/** Works out the columns of a finished diagonal block, for some of the rows below it. */
export function factorBelowBlock(first: i32, end: i32, scratch: Scratch, triangle: F64s, left: i32, right: i32): void {
  const tiled = end - ((end - first) & 3);
  substituteLines(triangle, triangle, 0, right + first, right + tiled, 0, left, right, scratch.cast<f64>());
  for (let i = tiled; i < end; i++) substituteForward(triangle, triangleRow(triangle, right + i), left, right);
}

function lineAt(lines: F64s, stride: i32, line: i32): F64s {
  return stride ? lines.from(line * stride) : triangleRow(lines, line);
}

/**
 * Forward substitution in the entries from `left` to `right` of some lines, four at a time. The lines are `stride`
 * apart, or with a stride of 0 are rows of a triangle, and are zero before `start`. `start` and `left` are even.
 */
export function substituteLines(
  factor: F64s,
  lines: F64s,
  stride: i32,
  first: i32,
  end: i32,
  start: i32,
  left: i32,
  right: i32,
  sums: F64s,
): void {
  for (let from = start; from <= left; from += CHUNK) {
    const isLast = from + CHUNK > left;
    for (let i = first; i < end; i += 4) {
      const a = inline.always(lineAt(lines, stride, i));
      const b = inline.always(lineAt(lines, stride, i + 1));
      const c = inline.always(lineAt(lines, stride, i + 2));
      const d = inline.always(lineAt(lines, stride, i + 3));
      for (let j = left; j < right; j += 2) {
        const upper = triangleRow(factor, j);
        const lower = triangleRow(factor, min(j + 1, right - 1));
        const length = isLast ? j - from : CHUNK;
        dotTile(a.from(from), b.from(from), c.from(from), d.from(from), upper.from(from), lower.from(from), length, sums); // prettier-ignore
        inline.always(subtractPair(a, j, right, sums.vector(0)));
        inline.always(subtractPair(b, j, right, sums.vector(2)));
        inline.always(subtractPair(c, j, right, sums.vector(4)));
        inline.always(subtractPair(d, j, right, sums.vector(6)));
        if (!isLast) continue;
        inline.always(finishPair(a, b, j, right, upper, lower));
        inline.always(finishPair(c, d, j, right, upper, lower));
      }
    }
  }
}

function subtractPair(line: F64s, j: i32, right: i32, sums: v128): void {
  if (j + 1 < right) line.setVector(j, f64x2.sub(line.vector(j), sums));
  else line[j] -= f64x2.extract_lane(sums, 0);
}

/** Entries j and j + 1 of two lines, from which all the earlier entries' terms have been taken. */
function finishPair(one: F64s, other: F64s, j: i32, right: i32, upper: F64s, lower: F64s): void {
  const early = f64x2.div(f64x2(one[j], other[j]), f64x2.splat(upper[j]));
  if (j + 1 < right) {
    const rest = f64x2.sub(f64x2(one[j + 1], other[j + 1]), f64x2.mul(early, f64x2.splat(lower[j])));
    const late = f64x2.div(rest, f64x2.splat(lower[j + 1]));
    one.setVector(j, i64x2.shuffle(early, late, 0, 2));
    other.setVector(j, i64x2.shuffle(early, late, 1, 3));
  } else {
    one[j] = f64x2.extract_lane(early, 0);
    other[j] = f64x2.extract_lane(early, 1);
  }
}

/** Some entries of L⁻¹·values, in place. The earlier ones are done. */
export function substituteForward(factor: F64s, values: F64s, first: i32, end: i32): void {
  for (let j = first; j < end; j++) {
    const row = triangleRow(factor, j);
    values[j] = (values[j] - weightedSum<f64>(row, values, j)) / row[j];
  }
}

/** Some entries of L⁻ᵀ·values, in place. The later ones are done. */
export function substituteBackward(factor: F64s, values: F64s, first: i32, end: i32): void {
  for (let j = end - 1; j >= first; j--) {
    const row = triangleRow(factor, j);
    values[j] /= row[j];
    vectorAddScaled(values, -values[j], row, j);
  }
}
