import { sumLanes } from "../lanes";
import { Slabs } from "../linalg/products";
import { F64s, I32s } from "../span";
import { lossCore, lossCurvature, lossSlope, lossValue } from "./loss";

/**
 * A list of pairs. Run r sets the example better[r] above each of those from firsts[r] up to ends[r], by
 * margins[r], at costs[r] times the worse one's weight.
 */
@unmanaged
export class PairRuns {
  /** A PairLossKind. */
  kind: i32;
  count: i32;
  examples: i32;
  better: I32s;
  firsts: I32s;
  ends: I32s;
  costs: F64s;
  margins: F64s;
  weights: F64s;
}

/** Zeroes the second lane if only one example is left. */
function keepLanes(pair: v128, left: i32): v128 {
  return left > 1 ? pair : f64x2.replace_lane(pair, 1, 0);
}

/** Adds some runs' derivatives by each score, and returns their loss. Both outputs need one entry to spare. */
export function addRunLosses(runs: PairRuns, first: i32, end: i32, scores: F64s, slopes: F64s, curvatures: F64s): f64 {
  const kind = runs.kind;
  const weights = runs.weights;
  let value = f64x2.splat(0);
  for (let run = first; run < end; run++) {
    const better = runs.better[run];
    const own = f64x2.splat(scores[better]);
    const margin = f64x2.splat(runs.margins[run]);
    const runCost = f64x2.splat(runs.costs[run]);
    let slopeSum = f64x2.splat(0);
    let curvatureSum = slopeSum;
    for (let worse = runs.firsts[run], last = runs.ends[run]; worse < last; worse += 2) {
      const cost = keepLanes(f64x2.mul(runCost, weights.vector(worse)), last - worse);
      const u = keepLanes(f64x2.sub(margin, f64x2.sub(own, scores.vector(worse))), last - worse);
      const core = inline.always(lossCore(kind, u));
      const slope = f64x2.mul(cost, inline.always(lossSlope(kind, u, core)));
      const curvature = f64x2.mul(cost, inline.always(lossCurvature(kind, u, core)));
      value = f64x2.add(value, f64x2.mul(cost, inline.always(lossValue(kind, u, core))));
      slopes.setVector(worse, f64x2.add(slopes.vector(worse), slope));
      curvatures.setVector(worse, f64x2.add(curvatures.vector(worse), curvature));
      slopeSum = f64x2.add(slopeSum, slope);
      curvatureSum = f64x2.add(curvatureSum, curvature);
    }
    slopes[better] -= sumLanes(slopeSum);
    curvatures[better] += sumLanes(curvatureSum);
  }
  return sumLanes(value);
}

/** Each slab sums the slopes, then the curvatures, then the loss. */
export function sumPairRuns(first: i32, end: i32, slabs: Slabs, round: i32, runs: PairRuns, scores: F64s): void {
  for (let slab = first; slab < end; slab++) {
    const sum = slabs.open(slab, round);
    const last = slabs.start(slab, round + 1);
    const value = addRunLosses(runs, slabs.start(slab, round), last, scores, sum, sum.from(runs.examples));
    sum[2 * runs.examples] += value;
  }
}

/** Each slab sums AᵀDA·change, where A takes the pairs' differences and D has their curvatures at the scores. */
export function sumPairRunProducts(
  first: i32,
  end: i32,
  slabs: Slabs,
  round: i32,
  runs: PairRuns,
  scores: F64s,
  change: F64s,
): void {
  const kind = runs.kind;
  const weights = runs.weights;
  for (let slab = first; slab < end; slab++) {
    const out = slabs.open(slab, round);
    for (let run = slabs.start(slab, round), lastRun = slabs.start(slab, round + 1); run < lastRun; run++) {
      const better = runs.better[run];
      const own = f64x2.splat(scores[better]);
      const ownChange = f64x2.splat(change[better]);
      const margin = f64x2.splat(runs.margins[run]);
      const runCost = f64x2.splat(runs.costs[run]);
      let sum = f64x2.splat(0);
      for (let worse = runs.firsts[run], last = runs.ends[run]; worse < last; worse += 2) {
        const u = keepLanes(f64x2.sub(margin, f64x2.sub(own, scores.vector(worse))), last - worse);
        const curvature = inline.always(lossCurvature(kind, u, inline.always(lossCore(kind, u))));
        const cost = f64x2.mul(f64x2.mul(runCost, weights.vector(worse)), curvature);
        const term = keepLanes(f64x2.mul(cost, f64x2.sub(change.vector(worse), ownChange)), last - worse);
        out.setVector(worse, f64x2.add(out.vector(worse), term));
        sum = f64x2.add(sum, term);
      }
      out[better] -= sumLanes(sum);
    }
  }
}
