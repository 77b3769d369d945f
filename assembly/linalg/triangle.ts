import { addProduct } from "../lanes";
import { F64s } from "../span";

/** Row `row` of a lower triangle that is stored row after row. */
export function triangleRow(triangle: F64s, row: i32): F64s {
  return triangle.from((row * (row + 1)) >> 1);
}

function laneTotals(first: v128, second: v128): v128 {
  return f64x2.add(i64x2.shuffle(first, second, 0, 2), i64x2.shuffle(first, second, 1, 3));
}

/**
 * The dot products of four lines with two, over an even `length`, as out[line of the four][line of the two]. Eight
 * accumulators are as many as stay in registers. Gram products and Cholesky's method spend their time here.
 */
export function dotTile(a: F64s, b: F64s, c: F64s, d: F64s, upper: F64s, lower: F64s, length: i32, out: F64s): void {
  assert((length & 1) == 0);
  const zero = f64x2.splat(0);
  // prettier-ignore
  let a0 = zero, a1 = zero, b0 = zero, b1 = zero, c0 = zero, c1 = zero, d0 = zero, d1 = zero;
  for (let offset: usize = 0, last = <usize>length * 8; offset < last; offset += 16) {
    const first = v128.load(upper.address + offset);
    const second = v128.load(lower.address + offset);
    let pair = v128.load(a.address + offset);
    a0 = inline.always(addProduct<f64>(a0, pair, first));
    a1 = inline.always(addProduct<f64>(a1, pair, second));
    pair = v128.load(b.address + offset);
    b0 = inline.always(addProduct<f64>(b0, pair, first));
    b1 = inline.always(addProduct<f64>(b1, pair, second));
    pair = v128.load(c.address + offset);
    c0 = inline.always(addProduct<f64>(c0, pair, first));
    c1 = inline.always(addProduct<f64>(c1, pair, second));
    pair = v128.load(d.address + offset);
    d0 = inline.always(addProduct<f64>(d0, pair, first));
    d1 = inline.always(addProduct<f64>(d1, pair, second));
  }
  out.setVector(0, inline.always(laneTotals(a0, a1)));
  out.setVector(2, inline.always(laneTotals(b0, b1)));
  out.setVector(4, inline.always(laneTotals(c0, c1)));
  out.setVector(6, inline.always(laneTotals(d0, d1)));
}

export const enum Blocking {
  /** The values that `dotTile` writes. */
  TileSums = 8,
  /** The columns of a factor that are worked out together. */
  Columns = 32,
  /** The lines that are solved for together. */
  Lines = 16,
  /** The terms of a Gram product that are packed at once. */
  Depth = 256,
  /** From one packed line to the next. A power of two would put them all in the same sets of the cache. */
  Stride = 264,
}
