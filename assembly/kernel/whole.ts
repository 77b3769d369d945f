// Routines on a Gram matrix that is kept whole, as the dense rows of a set of points.
import { addProduct } from "../lanes";
import { gatherPair } from "../linalg/vector";
import { F64s, I32s, Reals, Span } from "../span";
import { Points } from "./points";
import { applyRbf } from "./rbf";

/**
 * Fills rows of an RBF Gram matrix from the products of the same points at another gamma, of which the wanted one is
 * `ratio` times. `products` is laid out as the matrix is, and `halfNorms` covers its padding.
 */
export function rbfFromProducts(
  first: i32,
  end: i32,
  wide: bool,
  products: Reals,
  halfNorms: Reals,
  ratio: f64,
  gram: Points,
): void {
  for (let point = first; point < end; point++) {
    if (wide) fillRbfRow<f64>(point, products.cast<f64>(), halfNorms.cast<f64>(), ratio, gram);
    else fillRbfRow<f32>(point, products.cast<f32>(), halfNorms.cast<f32>(), ratio, gram);
  }
}

function fillRbfRow<T>(point: i32, products: Span<T>, halfNorms: Span<T>, ratio: f64, gram: Points): void {
  const width = gram.denseColumns;
  applyRbf<T>(products.from(point * width), width, halfNorms[point], halfNorms, ratio, gram.denseRow<T>(point));
}

/** rows[i] = the address of the value of point members[i] against point `column`. */
export function locateGramRows(wide: bool, gram: Points, members: I32s, count: i32, column: i32, rows: I32s): void {
  for (let i = 0; i < count; i++) {
    const point = members[i];
    rows[i] = <i32>(wide ? gram.denseRow<f64>(point).addressOf(column) : gram.denseRow<f32>(point).addressOf(column));
  }
}

/** out[i] −= Σ rows[j][targets[i]]·weights[j]. */
export function subtractGatheredRows(
  first: i32,
  end: i32,
  wide: bool,
  rows: I32s,
  weights: F64s,
  count: i32,
  targets: I32s,
  out: F64s,
): void {
  for (let j = 0; j < count; j += 2) {
    if (wide) subtractTwoRows<f64>(first, end, rows.from(j), weights.from(j), count - j, targets, out);
    else subtractTwoRows<f32>(first, end, rows.from(j), weights.from(j), count - j, targets, out);
  }
}

/** With one row left, it stands in for the other at weight zero. */
function subtractTwoRows<T>(
  first: i32,
  end: i32,
  rows: I32s,
  weights: F64s,
  left: i32,
  targets: I32s,
  out: F64s,
): void {
  const a = changetype<Span<T>>(rows[0]);
  const b = changetype<Span<T>>(rows[left > 1 ? 1 : 0]);
  const weightA = weights[0];
  const weightB = left > 1 ? weights[1] : 0;
  let i = first;
  for (; i + 2 <= end; i += 2) {
    const front = f64x2.mul(inline.always(gatherPair<T>(a, targets, i)), f64x2.splat(weightA));
    const both = addProduct<f64>(front, inline.always(gatherPair<T>(b, targets, i)), f64x2.splat(weightB));
    out.setVector(i, f64x2.sub(out.vector(i), both));
  }
  if (i < end) out[i] -= <f64>a[targets[i]] * weightA + <f64>b[targets[i]] * weightB;
}
