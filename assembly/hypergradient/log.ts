import { addProduct } from "../lanes";

function splat<T>(value: f64): v128 {
  return v128.splat<T>(<T>value);
}

/** ln x in every lane, for normal x above 0: x = 2ⁿ·m with m near 1, and ln m = 2·atanh((m − 1)/(m + 1)). */
export function logOf<T>(x: v128): v128 {
  const low = splat<T>(Math.SQRT1_2);
  let power: v128, mantissa: v128;
  if (sizeof<T>() == 4) {
    const exponent = i32x4.shr_s(i32x4.sub(x, low), 23);
    mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
    power = f32x4.convert_i32x4_s(exponent);
  } else {
    const exponent = i32x4.shr_s(i64x2.sub(x, low), 20);
    const highHalves = i32x4.shuffle(exponent, exponent, 1, 3, 1, 3);
    mantissa = i64x2.sub(x, i64x2.shl(i64x2.extend_low_i32x4_s(highHalves), 52));
    power = f64x2.convert_low_i32x4_s(highHalves);
  }
  const one = splat<T>(1);
  const ratio = v128.div<T>(v128.sub<T>(mantissa, one), v128.add<T>(mantissa, one));
  const square = v128.mul<T>(ratio, ratio);
  let sum = splat<T>(2.0 / 7);
  if (sizeof<T>() == 8) {
    let tail = addProduct<T>(splat<T>(2.0 / 15), splat<T>(2.0 / 17), square);
    tail = addProduct<T>(splat<T>(2.0 / 11), addProduct<T>(splat<T>(2.0 / 13), tail, square), square);
    sum = addProduct<T>(sum, addProduct<T>(splat<T>(2.0 / 9), tail, square), square);
  }
  sum = addProduct<T>(splat<T>(2.0 / 3), addProduct<T>(splat<T>(2.0 / 5), sum, square), square);
  return addProduct<T>(v128.mul<T>(power, splat<T>(Math.LN2)), addProduct<T>(splat<T>(2), sum, square), ratio);
}
