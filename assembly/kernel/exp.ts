import { addProduct } from "../lanes";

// V8 rebuilds a vector literal wherever it is used, in four instructions; a load from a table takes one.
// prettier-ignore
const NARROW = memory.data<f32>([
  2.88539008178, // 2·log₂ e
  -125, // keeps the result a normal number
  12582912, // 1.5·2²³: adding it rounds to an integer, left in the low bits
  // 2^f on [−½, ½], highest power first, within 2e-9
  1.535336207e-4, 1.339887459e-3, 9.618437358e-3, 5.550332471e-2, 2.402264791e-1, 6.931472029e-1, 1,
]);

// prettier-ignore
const WIDE = memory.data<f64>([
  1.4426950408889634, // log₂ e
  -700,
  6755399441055744, // 1.5·2⁵²
  -0.6931471803691238, -1.9082149292705877e-10, // −ln 2, in two parts so that n·ln 2 is exact
  // 1/12!, 1/11!, … 1/0!
  2.08767569878681e-9, 2.505210838544172e-8, 2.755731922398589e-7, 2.7557319223985893e-6, 2.48015873015873e-5,
  1.984126984126984e-4, 1.388888888888889e-3, 8.333333333333333e-3, 4.1666666666666664e-2, 0.16666666666666666,
  0.5, 1, 1,
]);

function constant<T>(index: i32): v128 {
  return v128.load_splat<T>((sizeof<T>() == 4 ? NARROW : WIDE) + index * sizeof<T>());
}

/** Three steps of Horner's rule, with the table's coefficients from `index` on. */
function horner3<T>(sum: v128, x: v128, index: i32): v128 {
  sum = addProduct<T>(constant<T>(index), sum, x);
  sum = addProduct<T>(constant<T>(index + 1), sum, x);
  return addProduct<T>(constant<T>(index + 2), sum, x);
}

/** What x is multiplied by to become the exponent of exp(2x): to base 2 in f32, to base e in f64. */
export function toExponent<T>(): f64 {
  return sizeof<T>() == 4 ? 2.88539008178 : 2;
}

/** An exponent whose power is a normal number. NaN becomes the least. */
export function clamped<T>(exponent: v128): v128 {
  return v128.pmax<T>(constant<T>(1), exponent);
}

export function expOfExponent<T>(exponent: v128): v128 {
  const rounder = constant<T>(2);
  if (sizeof<T>() == 4) {
    const fraction = f32x4.sub(exponent, f32x4.nearest(exponent));
    // Estrin's scheme: its chain of dependent steps is half as long as Horner's.
    const square = f32x4.mul(fraction, fraction);
    const high = addProduct<T>(addProduct<T>(constant<T>(5), constant<T>(4), fraction), constant<T>(3), square);
    const middle = addProduct<T>(addProduct<T>(constant<T>(7), constant<T>(6), fraction), high, square);
    const sum = addProduct<T>(addProduct<T>(constant<T>(9), constant<T>(8), fraction), middle, square);
    return i32x4.add(sum, i32x4.shl(f32x4.add(exponent, rounder), 23));
  }
  const rounded = addProduct<T>(rounder, exponent, constant<T>(0));
  const whole = f64x2.sub(rounded, rounder);
  const rest = addProduct<T>(addProduct<T>(exponent, whole, constant<T>(3)), whole, constant<T>(4));
  let sum = inline.always(horner3<T>(constant<T>(5), rest, 6));
  sum = inline.always(horner3<T>(sum, rest, 9));
  sum = inline.always(horner3<T>(sum, rest, 12));
  return i64x2.add(inline.always(horner3<T>(sum, rest, 15)), i64x2.shl(rounded, 52));
}

/** exp(2x) in every lane, for x ≤ 0. Very negative lanes and NaN give a tiny positive number. */
export function expOfTwice<T>(x: v128): v128 {
  const exponent = sizeof<T>() == 4 ? f32x4.mul(x, constant<T>(0)) : f64x2.add(x, x);
  return inline.always(expOfExponent<T>(clamped<T>(exponent)));
}
