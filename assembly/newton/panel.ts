import { triangleRow } from "../linalg/triangle";
import { F32s, F64s, I32s } from "../span";
import { CurvedRows } from "./hessian";

/** The most examples in a panel, and the largest integer for which so many products add up within an i32. */
const MOST_EXAMPLES = 256;
const LARGEST: f32 = 2896;

/**
 * Some rows √curvature·x, rounded to 16-bit integers with a scale for each feature. Integer products are four
 * times as fast as f64 ones and exact, so their sum is semidefinite and near enough to precondition.
 */
@unmanaged
export class RoundedPanel {
  rows: CurvedRows;
  narrow: F32s;
  length: i32;
  /** The panel has `count` of the listed rows: `first`, and from there every `stride`th. */
  first: i32;
  stride: f64;
  count: i32;
  /** Laid out [eight features][pair of rows][feature][row], one i32 to a pair of values. */
  pairs: I32s;
  scales: F64s;

  @inline group(index: i32): I32s {
    return this.pairs.from(index * 4 * MOST_EXAMPLES);
  }

  /** Four features of one of the panel's rows; zeros past the last row. */
  @inline quad(row: i32, feature: i32): v128 {
    if (row >= this.count) return f32x4.splat(0);
    const k = <i32>((this.first + row) * this.stride);
    const root = f32x4.splat(sqrt(<f32>this.rows.curvatures[k]));
    return f32x4.mul(root, this.narrow.vector(this.rows.examples[k] * this.length + feature));
  }
}

/** Fills in some groups of eight features. */
export function roundPanel(first: i32, end: i32, panel: RoundedPanel): void {
  // Adding 1.5·2²³ rounds to an integer, and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  for (let feature = 8 * first; feature < 8 * end; feature += 4) {
    let largest = f32x4.splat(1e-20);
    for (let row = 0; row < panel.count; row++) largest = f32x4.pmax(largest, f32x4.abs(panel.quad(row, feature)));
    const scales = f32x4.div(largest, f32x4.splat(LARGEST));
    panel.scales.setVector(feature, f64x2.promote_low_f32x4(scales));
    panel.scales.setVector(feature + 2, f64x2.promote_low_f32x4(f32x4.shuffle(scales, scales, 2, 3, 2, 3)));
    const factors = f32x4.div(f32x4.splat(LARGEST), largest);
    const out = panel.group(feature >> 3).from(feature & 4);
    for (let row = 0; row < panel.count; row += 2) {
      const even = f32x4.add(rounder, f32x4.mul(factors, panel.quad(row, feature)));
      const odd = f32x4.add(rounder, f32x4.mul(factors, panel.quad(row + 1, feature)));
      out.setVector(4 * row, v128.or(i32x4.shr_u(i32x4.shl(even, 16), 16), i32x4.shl(odd, 16)));
    }
  }
}

/** Adds the panel's outer products to the triangle's rows for some groups of eight features. */
export function addPanelProducts(first: i32, end: i32, panel: RoundedPanel, triangle: F64s): void {
  for (let feature = 8 * first; feature < 8 * end; feature += 4)
    for (let group = 0; group <= feature >> 3; group++) addTile(panel, feature, group, triangle);
}

function addTile(panel: RoundedPanel, feature: i32, group: i32, triangle: F64s): void {
  let own = panel.group(feature >> 3).from(feature & 4).address;
  let other = panel.group(group).address;
  const zero = i32x4.splat(0);
  // prettier-ignore
  let a0 = zero, a1 = zero, b0 = zero, b1 = zero, c0 = zero, c1 = zero, d0 = zero, d1 = zero;
  for (const last = other + <usize>panel.count * 16; other < last; own += 32, other += 32) {
    const low = v128.load(other);
    const high = v128.load(other, 16);
    let pair = v128.load32_splat(own);
    a0 = i32x4.add(a0, i32x4.dot_i16x8_s(pair, low));
    a1 = i32x4.add(a1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(own, 4);
    b0 = i32x4.add(b0, i32x4.dot_i16x8_s(pair, low));
    b1 = i32x4.add(b1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(own, 8);
    c0 = i32x4.add(c0, i32x4.dot_i16x8_s(pair, low));
    c1 = i32x4.add(c1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(own, 12);
    d0 = i32x4.add(d0, i32x4.dot_i16x8_s(pair, low));
    d1 = i32x4.add(d1, i32x4.dot_i16x8_s(pair, high));
  }
  addSums(panel, feature, 8 * group, a0, a1, triangle);
  addSums(panel, feature + 1, 8 * group, b0, b1, triangle);
  addSums(panel, feature + 2, 8 * group, c0, c1, triangle);
  addSums(panel, feature + 3, 8 * group, d0, d1, triangle);
}

function addSums(panel: RoundedPanel, feature: i32, column: i32, low: v128, high: v128, triangle: F64s): void {
  if (feature >= panel.rows.x.dimension) return;
  const row = triangleRow(triangle, feature);
  const scale = f64x2.splat(panel.stride * panel.scales[feature]);
  for (let j = column; j < column + 8 && j <= feature; j += 2) {
    const terms = f64x2.mul(f64x2.convert_low_i32x4_s(low), f64x2.mul(scale, panel.scales.vector(j)));
    if (j < feature) row.setVector(j, f64x2.add(row.vector(j), terms));
    else row[j] += f64x2.extract_lane(terms, 0);
    low = i64x2.shuffle(low, high, 1, 2);
    high = i64x2.shuffle(high, high, 1, 1);
  }
}
