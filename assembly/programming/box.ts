import { addProduct, sumLanes } from "../lanes";
import { selectSmallest } from "../order/select";
import { F64s, I32s } from "../span";

function excessOfPair(values: v128, lower: v128, upper: v128): v128 {
  return f64x2.sub(values, f64x2.pmin(upper, f64x2.pmax(lower, values)));
}

function excessOf(value: f64, lower: f64, upper: f64): f64 {
  return value - min(upper, max(lower, value));
}

/** out = x − the nearest point to x in the box from `lower` to `upper`. */
export function boxExcess(out: F64s, x: F64s, lower: F64s, upper: F64s, count: i32): void {
  let i = 0;
  for (; i + 2 <= count; i += 2)
    out.setVector(i, inline.always(excessOfPair(x.vector(i), lower.vector(i), upper.vector(i))));
  if (i < count) out[i] = excessOf(x[i], lower[i], upper[i]);
}

/** The derivative by `step` of ½‖excess of x + step·direction‖². */
export function boxExcessSlope(x: F64s, direction: F64s, step: f64, lower: F64s, upper: F64s, count: i32): f64 {
  const steps = f64x2.splat(step);
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const moved = inline.always(addProduct<f64>(x.vector(i), steps, direction.vector(i)));
    const excess = inline.always(excessOfPair(moved, lower.vector(i), upper.vector(i)));
    sums = inline.always(addProduct<f64>(sums, excess, direction.vector(i)));
  }
  const last = i < count ? excessOf(x[i] + step * direction[i], lower[i], upper[i]) * direction[i] : 0;
  return sumLanes(sums) + last;
}

/** The largest of 1 and all |x|/limits. */
export function findWorstRatio(x: F64s, limits: F64s, count: i32): f64 {
  let worst: f64 = 1;
  for (let i = 0; i < count; i++) if (abs(x[i]) > worst * limits[i]) worst = abs(x[i]) / limits[i];
  return worst;
}

/** Lists the places of the `most` largest |x|/limits above `least`, and returns how many there are. */
export function listWorstRatios(
  places: I32s,
  keys: F64s,
  x: F64s,
  limits: F64s,
  count: i32,
  least: f64,
  most: i32,
): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) {
    if (abs(x[i]) <= least * limits[i]) continue;
    keys[found] = -abs(x[i]) / limits[i];
    places[found++] = i;
  }
  if (found > most) selectSmallest(keys, places, found, most);
  return min(found, most);
}

/** Σ prices·|x|. */
export function sumPricedSizes(x: F64s, prices: F64s, count: i32): f64 {
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) sums = inline.always(addProduct<f64>(sums, f64x2.abs(x.vector(i)), prices.vector(i)));
  return sumLanes(sums) + (i < count ? abs(x[i]) * prices[i] : 0);
}
