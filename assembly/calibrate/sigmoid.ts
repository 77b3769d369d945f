import { F64s, I32s, Scratch } from "../span";

const MOST_STEPS = 100;
const SHORTEST_STEP = 1e-10;
/** Of the total weight: a Newton step that promises less than this ends the fit. */
const SETTLED = 1e-13;

/** Examples are sorted by class. Each has a score against every class. */
@unmanaged
export class HeldOutScores {
  classes: i32;
  /** Whether a sigmoid tells two classes apart, not one from the rest. */
  byPairs: bool;
  classStarts: I32s;
  weights: F64s;
  scores: F64s;
}

/** One sigmoid's problem, with the loss and its derivatives at the point last visited. */
@unmanaged
export class SigmoidSums {
  loss: f64;
  bySlope: f64;
  byOffset: f64;
  slopeSlope: f64;
  slopeOffset: f64;
  offsetOffset: f64;
  positiveTarget: f64;
  negativeTarget: f64;
  positive: i32;
  /** −1 for all the other classes. */
  negative: i32;
}

function weightOf(held: HeldOutScores, first: i32, end: i32): f64 {
  let total = 0.0;
  for (let example = held.classStarts[first]; example < held.classStarts[end]; example++)
    total += held.weights[example];
  return total;
}

function addClass(held: HeldOutScores, own: i32, against: i32, slope: f64, offset: f64, sums: SigmoidSums): void {
  const target = own == sums.positive ? sums.positiveTarget : sums.negativeTarget;
  for (let example = held.classStarts[own]; example < held.classStarts[own + 1]; example++) {
    const score = held.scores[example * held.classes + against];
    const weight = held.weights[example];
    const odds = slope * score + offset;
    const small = Math.exp(-abs(odds));
    const excess = weight * ((odds < 0 ? small : 1) / (1 + small) - target);
    const curvature = (weight * small) / ((1 + small) * (1 + small));
    sums.loss += weight * (max(odds, 0) - target * odds + Math.log1p(small));
    sums.bySlope += excess * score;
    sums.byOffset += excess;
    sums.slopeSlope += curvature * score * score;
    sums.slopeOffset += curvature * score;
    sums.offsetOffset += curvature;
  }
}

function visit(held: HeldOutScores, slope: f64, offset: f64, sums: SigmoidSums): void {
  changetype<F64s>(sums).clear(6);
  if (sums.negative < 0) {
    for (let own = 0; own < held.classes; own++) addClass(held, own, sums.positive, slope, offset, sums);
    return;
  }
  addClass(held, sums.negative, sums.positive, slope, offset, sums);
  addClass(held, sums.positive, sums.negative, slope, offset, sums);
}

/**
 * Minimises the cross-entropy against Platt's softened targets, by Newton steps with backtracking.
 * Lin, Lin and Weng, "A Note on Platt's Probabilistic Outputs for Support Vector Machines", 2007.
 */
function fitSigmoid(held: HeldOutScores, sums: SigmoidSums, slopes: F64s, offsets: F64s): void {
  const positives = weightOf(held, sums.positive, sums.positive + 1);
  const negatives =
    sums.negative < 0 ? weightOf(held, 0, held.classes) - positives : weightOf(held, sums.negative, sums.negative + 1);
  sums.positiveTarget = (positives + 1) / (positives + 2);
  sums.negativeTarget = 1 / (negatives + 2);
  let slope = 0.0;
  let offset = Math.log((positives + 1) / (negatives + 1));
  visit(held, slope, offset, sums);
  for (let step = 0; step < MOST_STEPS; step++) {
    // The ridge is relative, so that the scores' scale does not matter, and keeps equal scores solvable.
    const slopeSlope = sums.slopeSlope * (1 + 1e-9) + 1e-100;
    const determinant = slopeSlope * sums.offsetOffset - sums.slopeOffset * sums.slopeOffset;
    const toSlope = (sums.slopeOffset * sums.byOffset - sums.offsetOffset * sums.bySlope) / determinant;
    const toOffset = (sums.slopeOffset * sums.bySlope - slopeSlope * sums.byOffset) / determinant;
    const promise = -(toSlope * sums.bySlope + toOffset * sums.byOffset);
    if (!(promise > SETTLED * (positives + negatives))) break;
    const loss = sums.loss;
    let length = 1.0;
    for (; length > SHORTEST_STEP; length /= 2) {
      visit(held, slope + length * toSlope, offset + length * toOffset, sums);
      if (sums.loss < loss - 1e-4 * length * promise) break;
    }
    if (length <= SHORTEST_STEP) break;
    slope += length * toSlope;
    offset += length * toOffset;
  }
  slopes[0] = slope;
  offsets[0] = offset;
}

/** Fits the sigmoids from `first` up to `end`. Pairs come in the order (0, 1), (0, 2), … (1, 2), … */
export function fitSigmoids(
  first: i32,
  end: i32,
  scratch: Scratch,
  held: HeldOutScores,
  slopes: F64s,
  offsets: F64s,
): void {
  const sums = changetype<SigmoidSums>(scratch);
  for (let sigmoid = first; sigmoid < end; sigmoid++) {
    let earlier = 0;
    let rest = sigmoid;
    while (held.byPairs && rest >= held.classes - 1 - earlier) rest -= held.classes - 1 - earlier++;
    sums.negative = held.byPairs ? earlier : -1;
    sums.positive = held.byPairs ? earlier + 1 + rest : sigmoid;
    fitSigmoid(held, sums, slopes.from(sigmoid), offsets.from(sigmoid));
  }
}
