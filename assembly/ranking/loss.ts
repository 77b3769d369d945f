import { expOfTwice } from "../kernel/exp";
import { addProduct } from "../lanes";

/** A pair's loss is a function of its shortfall u: its margin less the lead of the better row's score. */
export const enum PairLossKind {
  /** max(0, u). */
  Hinge,
  /** max(0, u)². */
  SquaredHinge,
  /** max(0, u)² − max(0, u − 1)². */
  Huber,
  /** log(1 + exp u). */
  Logistic,
}

/** Enough terms of the series of atanh for f64, at arguments up to ⅓. */
const LOG_TERMS = 15;
// prettier-ignore
const ODD_RECIPROCALS = memory.data<f64>([
  1.0 / 29, 1.0 / 27, 1.0 / 25, 1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15,
  1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1.0,
]);

/** log(1 + x) = 2·atanh(x/(2 + x)), for x from 0 to 1. */
function logOfOnePlus(x: v128): v128 {
  const z = f64x2.div(x, f64x2.add(x, f64x2.splat(2)));
  const square = f64x2.mul(z, z);
  let sum = f64x2.splat(0);
  for (let term: usize = 0; term < <usize>LOG_TERMS; term++)
    sum = addProduct<f64>(v128.load64_splat(ODD_RECIPROCALS + 8 * term), sum, square);
  return f64x2.mul(f64x2.add(z, z), sum);
}

/** What the three functions below share: exp −|u| for the logistic loss, or else u within its curved part. */
export function lossCore(kind: PairLossKind, u: v128): v128 {
  if (kind == PairLossKind.Logistic) return inline.always(expOfTwice<f64>(f64x2.mul(f64x2.abs(u), f64x2.splat(-0.5))));
  const positive = f64x2.pmax(u, f64x2.splat(0));
  return kind == PairLossKind.Huber ? f64x2.pmin(positive, f64x2.splat(1)) : positive;
}

export function lossValue(kind: PairLossKind, u: v128, core: v128): v128 {
  if (kind == PairLossKind.Logistic) return f64x2.add(f64x2.pmax(u, f64x2.splat(0)), inline.always(logOfOnePlus(core)));
  return kind == PairLossKind.Hinge ? core : f64x2.mul(core, f64x2.sub(f64x2.add(u, u), core));
}

export function lossSlope(kind: PairLossKind, u: v128, core: v128): v128 {
  const one = f64x2.splat(1);
  const isShort = f64x2.gt(u, f64x2.splat(0));
  if (kind == PairLossKind.Logistic) return f64x2.div(v128.bitselect(one, core, isShort), f64x2.add(one, core));
  return kind == PairLossKind.Hinge ? v128.and(one, isShort) : f64x2.add(core, core);
}

export function lossCurvature(kind: PairLossKind, u: v128, core: v128): v128 {
  const zero = f64x2.splat(0);
  if (kind == PairLossKind.Hinge) return zero;
  if (kind != PairLossKind.Logistic) return v128.and(f64x2.splat(2), v128.and(f64x2.gt(u, zero), f64x2.eq(u, core)));
  const sum = f64x2.add(f64x2.splat(1), core);
  return f64x2.div(core, f64x2.mul(sum, sum));
}
