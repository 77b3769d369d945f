import { addProduct, sumLanes } from "../lanes";
import { F64s, I32s, Span } from "../span";

/** Σ values[i]·weights[i], summed in f64 whatever the width of `values`. */
export function weightedSum<T>(values: Span<T>, weights: F64s, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (const end = values.from(count & ~3); values != end; values = values.from(4), weights = weights.from(4)) {
    even = inline.always(addProduct<f64>(even, values.widePair(0), weights.vector(0)));
    odd = inline.always(addProduct<f64>(odd, values.nextWidePair(), v128.load(weights.address, 16)));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (let i = 0; i < (count & 3); i++) sum += <f64>values[i] * weights[i];
  return sum;
}

/** Σ values[indices[i]]·weights[i], summed in f64. */
export function gatheredSum<T>(values: Span<T>, indices: I32s, weights: F64s, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    even = inline.always(addProduct<f64>(even, inline.always(gatherPair<T>(values, indices, i)), weights.vector(i)));
    odd = inline.always(
      addProduct<f64>(odd, inline.always(gatherPair<T>(values, indices, i + 2)), weights.vector(i + 2)),
    );
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (; i < count; i++) sum += <f64>values[indices[i]] * weights[i];
  return sum;
}

export function gatherPair<T>(values: Span<T>, indices: I32s, at: i32): v128 {
  const first = v128.load_zero<T>(values.addressOf(indices[at]));
  const pair = v128.load_lane<T>(values.addressOf(indices[at + 1]), first, 1);
  return sizeof<T>() == 8 ? pair : f64x2.promote_low_f32x4(pair);
}

/** out[i] = values[indices[i]]. */
export function gather<T>(values: Span<T>, indices: I32s, count: i32, out: Span<T>): void {
  for (let i = 0; i < count; i++) out[i] = values[indices[i]];
}

export function gatherIntegers(values: I32s, indices: I32s, count: i32, out: I32s): void {
  gather<i32>(values, indices, count, out);
}

/** The position of the first NaN or infinity, or −1. */
export function findNonFinite(values: F64s, count: i32): i32 {
  const infinity = f64x2.splat(Infinity);
  let i = 0;
  while (i + 2 <= count && i64x2.all_true(f64x2.lt(f64x2.abs(values.vector(i)), infinity))) i += 2;
  for (; i < count; i++) if (!isFinite(values[i])) return i;
  return -1;
}
