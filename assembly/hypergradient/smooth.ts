// Smooth stand-ins for steps. Counts are even.
import { expOfTwice } from "../kernel/exp";
import { addProduct, sumLanes } from "../lanes";
import { F64s } from "../span";
import { logOf } from "./log";

/** For x up to 0. */
function expOf(x: v128): v128 {
  return inline.always(expOfTwice<f64>(f64x2.mul(x, f64x2.splat(0.5))));
}

function logistic(x: v128): v128 {
  const one = f64x2.splat(1);
  const small = inline.always(expOf(f64x2.neg(f64x2.abs(x))));
  return f64x2.div(v128.bitselect(small, one, f64x2.lt(x, f64x2.splat(0))), f64x2.add(one, small));
}

/** out = 1/(1 + exp(−factor·x)), which is never 0. */
export function vectorLogistic(out: F64s, factor: f64, x: F64s, count: i32): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < count; i += 2) out.setVector(i, inline.always(logistic(f64x2.mul(factors, x.vector(i)))));
}

export function vectorLog(out: F64s, x: F64s, count: i32): void {
  for (let i = 0; i < count; i += 2) out.setVector(i, inline.always(logOf<f64>(x.vector(i))));
}

/** Turns logits[class][row] into shares that sum to 1 over the classes. `stride` is even. */
export function softmaxOfRows(logits: F64s, classes: i32, stride: i32): void {
  const end = classes * stride;
  for (let row = 0; row < stride; row += 2) {
    let largest = logits.vector(row);
    for (let at = row; at < end; at += stride) largest = f64x2.pmax(largest, logits.vector(at));
    let total = f64x2.splat(0);
    for (let at = row; at < end; at += stride) {
      logits.setVector(at, inline.always(expOf(f64x2.sub(logits.vector(at), largest))));
      total = f64x2.add(total, logits.vector(at));
    }
    for (let at = row; at < end; at += stride) logits.setVector(at, f64x2.div(logits.vector(at), total));
  }
}

/**
 * Returns Σ weight·weight·logistic(odds[negative] − odds[positive]), and adds its derivatives to `slopes`. The
 * negatives come first, and are even in number. Each positive meets `window` of them, from where the last one stopped.
 */
export function sumPairSigmoids(odds: F64s, weights: F64s, negatives: i32, count: i32, window: i32, slopes: F64s): f64 {
  let total = f64x2.splat(0);
  let negative = 0;
  for (let positive = negatives; positive < count; positive++) {
    const own = f64x2.splat(odds[positive]);
    const weight = f64x2.splat(weights[positive]);
    let pull = f64x2.splat(0);
    for (let met = 0; met < window; met += 2) {
      const share = inline.always(logistic(f64x2.sub(odds.vector(negative), own)));
      const term = f64x2.mul(f64x2.mul(weight, weights.vector(negative)), share);
      const slope = addProduct<f64>(term, f64x2.neg(term), share);
      total = f64x2.add(total, term);
      pull = f64x2.add(pull, slope);
      slopes.setVector(negative, f64x2.add(slopes.vector(negative), slope));
      negative = negative + 2 == negatives ? 0 : negative + 2;
    }
    slopes[positive] -= sumLanes(pull);
  }
  return sumLanes(total);
}
