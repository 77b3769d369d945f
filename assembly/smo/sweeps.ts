// The two sweeps of an SMO step. `width` is a multiple of two vectors, and the padding is blocked. Each turn takes two
// vectors and notes only the better of each two lanes; which of them it was is settled at the end.
import { addProduct, lanes, storePair } from "../lanes";
import { Span } from "../span";
import { BLOCKED } from "./dual";

/** Stands in for the curvature of a pair that has none, as duplicates and the sigmoid kernel do. */
export const LEAST_CURVATURE: f64 = 1e-12;

/** Slopes below this share of the tolerance count as none. */
const NOISE_SHARE: f64 = 1 / 64;

/** The offset of a variable that cannot move that way. */
export function blocked<T>(): T {
  return sizeof<T>() == 4 ? <T>-1e36 : <T>-BLOCKED;
}

/** Offsets rise along a sweep, so the last at which a lane improved is that of its best key. */
function trackOffsets<T>(bestOffsets: v128, best: v128, keys: v128, offset: usize): v128 {
  return i32x4.max_s(bestOffsets, v128.and(i32x4.splat(<i32>offset), v128.gt<T>(keys, best)));
}

/** The place of the largest key in the first vector of its turn. The key is there, or a vector further on. */
function placeOfLargest<T>(best: v128, bestOffsets: v128): i32 {
  const halves = v128.pmax<T>(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  const largest = sizeof<T>() == 8 ? halves : v128.pmax<T>(halves, v128.shuffle<i32>(halves, halves, 1, 0, 3, 2));
  const laneOffsets = sizeof<T>() == 4 ? i32x4(0, 4, 8, 12) : i32x4(0, 0, 8, 8);
  let offsets = v128.and(i32x4.add(bestOffsets, laneOffsets), v128.eq<T>(best, largest));
  offsets = i32x4.max_s(offsets, v128.shuffle<i32>(offsets, offsets, 2, 3, 0, 1));
  return max(i32x4.extract_lane(offsets, 0), i32x4.extract_lane(offsets, 1)) >> alignof<T>();
}

/** Applies the last step to the residuals and, in the same sweep, finds the largest rise gain; 0 if none can rise. */
export function updateAndPickRising<T>(
  residuals: Span<T>,
  offsets: Span<T>,
  roseRow: Span<T>,
  fellRow: Span<T>,
  step: T,
  width: i32,
): i32 {
  const steps = v128.splat<T>(step);
  const none = v128.splat<T>(blocked<T>() * <T>0.5);
  let best = none;
  let bestOffsets = i32x4.splat(0);
  for (let at: usize = 0, end = <usize>width * sizeof<T>(); at != end; at += 32) {
    const own = residuals.address + at;
    const rose = roseRow.address + at;
    const fell = fellRow.address + at;
    const offset = offsets.address + at;
    const left = addProduct<T>(v128.load(own), steps, v128.sub<T>(v128.load(fell), v128.load(rose)));
    const right = addProduct<T>(v128.load(own, 16), steps, v128.sub<T>(v128.load(fell, 16), v128.load(rose, 16)));
    storePair(own, left, right);
    const gains = v128.pmax<T>(v128.add<T>(left, v128.load(offset)), v128.add<T>(right, v128.load(offset, 16)));
    bestOffsets = trackOffsets<T>(bestOffsets, best, gains, at);
    best = v128.pmax<T>(best, gains);
  }
  if (!v128.any_true(v128.gt<T>(best, none))) return 0;
  const first = placeOfLargest<T>(best, bestOffsets);
  const second = first + lanes<T>();
  return residuals[second] + offsets[second] > residuals[first] + offsets[first] ? second : first;
}

function slopesOf<T>(riseGains: v128, residuals: v128, offsets: v128): v128 {
  return v128.pmax<T>(v128.splat<T>(<T>0), v128.add<T>(v128.sub<T>(riseGains, residuals), offsets));
}

function gainsOf<T>(slopes: v128, halves: v128, values: v128, leastCurvature: v128): v128 {
  return v128.div<T>(v128.mul<T>(slopes, slopes), v128.pmax<T>(leastCurvature, v128.sub<T>(halves, values)));
}

const LEAST_HALF_CURVATURE = memory.data<f64>([0.5 * LEAST_CURVATURE]);

/** The partner whose step with the rising variable gains most, or −1 if none violates by over `tolerance`. */
export function pickFalling<T>(
  residuals: Span<T>,
  offsets: Span<T>,
  halfDiagonal: Span<T>,
  risingRow: Span<T>,
  riseGain: T,
  risingHalf: T,
  tolerance: T,
  width: i32,
): i32 {
  // With no curvature, a slope that is only rounding would look like the best: that of a copy of the row, say.
  const noise = tolerance * <T>NOISE_SHARE;
  const riseGains = v128.splat<T>(riseGain - noise);
  const ownHalf = v128.splat<T>(risingHalf);
  // Loaded, because V8 would build a literal anew in every turn.
  const least = v128.splat<T>(<T>load<f64>(LEAST_HALF_CURVATURE));
  let steepest = v128.splat<T>(<T>0);
  let best = steepest;
  let bestOffsets = steepest;
  for (let at: usize = 0, end = <usize>width * sizeof<T>(); at != end; at += 32) {
    const own = residuals.address + at;
    const offset = offsets.address + at;
    const half = halfDiagonal.address + at;
    const row = risingRow.address + at;
    const left = slopesOf<T>(riseGains, v128.load(own), v128.load(offset));
    const right = slopesOf<T>(riseGains, v128.load(own, 16), v128.load(offset, 16));
    const gains = v128.pmax<T>(
      gainsOf<T>(left, v128.add<T>(ownHalf, v128.load(half)), v128.load(row), least),
      gainsOf<T>(right, v128.add<T>(ownHalf, v128.load(half, 16)), v128.load(row, 16), least),
    );
    steepest = v128.pmax<T>(steepest, v128.pmax<T>(left, right));
    bestOffsets = trackOffsets<T>(bestOffsets, best, gains, at);
    best = v128.pmax<T>(best, gains);
  }
  if (!v128.any_true(v128.gt<T>(steepest, v128.splat<T>(tolerance - noise)))) return -1;
  const first = placeOfLargest<T>(best, bestOffsets);
  const slopes = slopesOf<T>(riseGains, bothAt<T>(residuals, first), bothAt<T>(offsets, first));
  const halves = v128.add<T>(ownHalf, bothAt<T>(halfDiagonal, first));
  const gains = gainsOf<T>(slopes, halves, bothAt<T>(risingRow, first), least);
  return v128.extract_lane<T>(gains, 1) > v128.extract_lane<T>(gains, 0) ? first + lanes<T>() : first;
}

/** Lanes 0 and 1: the values at a place and a vector further on. */
function bothAt<T>(values: Span<T>, place: i32): v128 {
  return v128.replace_lane<T>(v128.splat<T>(values[place]), 1, values[place + lanes<T>()]);
}
