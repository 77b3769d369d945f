import { addProduct, maxLanes, sumLanes } from "../lanes";
import { F64s, I32s } from "../span";
import { weightedSum } from "./vector";

export function vectorDot(x: F64s, y: F64s, count: i32): f64 {
  return weightedSum<f64>(x, y, count);
}

/** Typed arrays and bulk memory instructions are several times slower on shared memory. */
export function vectorFill(out: F64s, value: f64, count: i32): void {
  const values = f64x2.splat(value);
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, values);
  if (i < count) out[i] = value;
}

/** out += factor·x. */
export function vectorAddScaled(out: F64s, factor: f64, x: F64s, count: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    out.setVector(i, inline.always(addProduct<f64>(out.vector(i), factors, x.vector(i))));
    out.setVector(i + 2, inline.always(addProduct<f64>(out.vector(i + 2), factors, x.vector(i + 2))));
  }
  for (; i < count; i++) out[i] += factor * x[i];
}

/** out[indices[i]] += factor·values[i]. */
export function scatterScaled(out: F64s, indices: I32s, factor: f64, values: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const one = indices[i];
    const other = indices[i + 1];
    out[one] += factor * values[i];
    out[other] += factor * values[i + 1];
  }
  if (i < count) out[indices[i]] += factor * values[i];
}

/** out = a·x + b·y. */
export function vectorCombine(out: F64s, a: f64, x: F64s, b: f64, y: F64s, count: i32): void {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  let i = 0;
  for (; i + 2 <= count; i += 2)
    out.setVector(i, inline.always(addProduct<f64>(f64x2.mul(first, x.vector(i)), second, y.vector(i))));
  if (i < count) out[i] = a * x[i] + b * y[i];
}

/** out = factor·x + constant. */
export function vectorAffine(out: F64s, factor: f64, x: F64s, constant: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  const constants = f64x2.splat(constant);
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, inline.always(addProduct<f64>(constants, factors, x.vector(i))));
  if (i < count) out[i] = constant + factor * x[i];
}

export function vectorMultiply(out: F64s, x: F64s, y: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, f64x2.mul(x.vector(i), y.vector(i)));
  if (i < count) out[i] = x[i] * y[i];
}

export function vectorDivide(out: F64s, x: F64s, y: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, f64x2.div(x.vector(i), y.vector(i)));
  if (i < count) out[i] = x[i] / y[i];
}

/** The values, with 0 in each lane that has the opposite sign to `signs`. */
export function withSigns(values: v128, signs: v128): v128 {
  return v128.andnot(values, f64x2.lt(f64x2.mul(values, signs), f64x2.splat(0)));
}

/** out = x, with 0 wherever x has the opposite sign to `signs`. */
export function vectorKeepSigns(out: F64s, x: F64s, signs: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, inline.always(withSigns(x.vector(i), signs.vector(i))));
  if (i < count) out[i] = x[i] * signs[i] < 0 ? 0 : x[i];
}

/** Σ x, or Σ |x|. */
export function vectorSum(x: F64s, count: i32, ofSizes: bool): f64 {
  const dropped = f64x2.splat(ofSizes ? -0.0 : 0.0);
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) sums = f64x2.add(sums, v128.andnot(x.vector(i), dropped));
  return sumLanes(sums) + (i < count ? (ofSizes ? abs(x[i]) : x[i]) : 0);
}

export function vectorLargestSize(x: F64s, count: i32): f64 {
  let largest = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) largest = f64x2.pmax(largest, f64x2.abs(x.vector(i)));
  return max(maxLanes(largest), i < count ? abs(x[i]) : 0);
}

/** out = x where `tests` is 0, and 0 elsewhere. */
export function keepWhereZero(out: F64s, x: F64s, tests: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2) out.setVector(i, v128.and(x.vector(i), f64x2.eq(tests.vector(i), f64x2.splat(0))));
  if (i < count) out[i] = tests[i] == 0 ? x[i] : 0;
}
