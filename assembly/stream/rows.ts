// A row's record has a signed multiplier for each block of weights, and then the row, once for all its constraints.
import { F64s } from "../span";
import { CachedExample, ExampleCache } from "./cache";
import { CachedVector, curvatureOf, moveWeights, scoreOf } from "./vector";

/** Stands in for the curvature of a row of zeros, whose step then runs to its bound. */
export const LEAST_CURVATURE = 1e-300;
/** What is left of an example's cost counts as 0 below this share of it. */
export const ROUNDING_SHARE = 1e-13;
/** Steps within one row cost no products, but the other rows soon undo what many of them gain. */
const MOST_RIVAL_STEPS = 4;

export function multipliersOf(example: CachedExample): F64s {
  return changetype<F64s>(example.body);
}

export function rowOf(cache: ExampleCache, example: CachedExample): CachedVector {
  return changetype<CachedVector>(multipliersOf(example).from(cache.weights.blocks));
}

/** The verdict on a row whose scores should lie in bands, and then, if it `improves`, the step (12) for each. */
export function examineBands(cache: ExampleCache, example: CachedExample, improves: bool): void {
  const model = cache.weights;
  const verdict = cache.verdict;
  const multipliers = multipliersOf(example);
  const row = rowOf(cache, example);
  const cost = example.cost;
  const softness = cache.isSquared ? 0.5 / cost : 0;
  const bound = cache.isSquared ? Infinity : cost;
  for (let machine = 0; machine < model.blocks; machine++) {
    const isOwn = example.target == machine;
    const low = cache.classifies ? (isOwn ? 1 : -Infinity) : example.target - cache.epsilon;
    const high = cache.classifies ? (isOwn ? Infinity : -1) : example.target + cache.epsilon;
    const score = inline.always(scoreOf(model, machine, row));
    const isLow = low - score > score - high;
    const excess = isLow ? low - score : score - high;
    const old = multipliers[machine];
    if (abs(excess) < verdict.distance) verdict.distance = abs(excess);
    if (old == 0 && excess <= 0) continue;

    const loss = excess <= 0 ? 0 : cache.isSquared ? cost * excess * excess : cost * excess;
    const dual = old == 0 ? 0 : old * ((old > 0 ? low : high) - 0.5 * softness * old);
    verdict.loss += loss;
    verdict.dual += dual;
    verdict.isSupport = true;
    if (excess > 0 && old == (isLow ? bound : -bound)) continue;

    const curvature = inline.always(curvatureOf(model, machine, row)) + softness + LEAST_CURVATURE;
    // The score that the row would have without its own multiplier.
    const free = score - (curvature - softness) * old;
    const pull = free < low ? low - free : free > high ? high - free : 0;
    const next = abs(pull) < bound * curvature ? pull / curvature : copysign(bound, pull);
    // A squared loss has no bound for a multiplier to rest at.
    const violation = abs(next - old) * curvature + (cache.isSquared ? LEAST_CURVATURE : 0);
    verdict.gap += loss - dual + old * score;
    if (violation > verdict.violation) verdict.violation = violation;
    if (!improves || next == old) continue;
    multipliers[machine] = next;
    moveWeights(model, machine, row, next - old);
  }
}

/**
 * The same for a row whose class should beat its rivals. Its cost is shared out among the classes, the true one
 * holding what is unused, so that (12) and (15) are both a move from one class's share to another's.
 */
export function examineRivals(cache: ExampleCache, example: CachedExample, improves: bool): void {
  const model = cache.weights;
  const verdict = cache.verdict;
  const classes = model.blocks;
  const truth = <i32>example.target;
  const multipliers = multipliersOf(example);
  const row = rowOf(cache, example);
  const margins = cache.margins.from(truth * classes);
  const gradients = cache.perClass;
  const shares = cache.perClass.from(classes);
  const trueScore = scoreOf(model, truth, row);
  let best = -Infinity;
  let second = -Infinity;
  let earned: f64 = 0;
  for (let c = 0; c < classes; c++) {
    const gradient = c == truth ? 0 : margins[c] + inline.always(scoreOf(model, c, row)) - trueScore;
    gradients[c] = gradient;
    shares[c] = -multipliers[c];
    second = max(second, min(best, gradient));
    best = max(best, gradient);
    earned += shares[c] * gradient;
    verdict.dual += shares[c] * margins[c];
  }
  const unused = example.cost - multipliers[truth];
  shares[truth] = unused > ROUNDING_SHARE * example.cost ? unused : 0;
  verdict.loss = example.cost * best;
  verdict.gap = verdict.loss - earned;
  verdict.distance = best - second;
  verdict.violation = best - gradients[weakestHolder(gradients, shares, classes)];
  verdict.isSupport = best > 0 || multipliers[truth] != 0;
  if (!improves || verdict.violation == 0) return;

  shiftShares(gradients, shares, classes, max(row.squaredNorm, LEAST_CURVATURE));
  shares[truth] = 0;
  let used: f64 = 0;
  for (let c = 0; c < classes; c++) used += shares[c];
  for (let c = 0; c < classes; c++) {
    const next = c == truth ? used : -shares[c];
    if (next != multipliers[c]) moveWeights(model, c, row, next - multipliers[c]);
    multipliers[c] = next;
  }
}

/** Of the classes with a share, the one of least gradient. */
function weakestHolder(gradients: F64s, shares: F64s, classes: i32): i32 {
  let weakest = -1;
  for (let c = 0; c < classes; c++)
    if (shares[c] > 0 && (weakest < 0 || gradients[c] < gradients[weakest])) weakest = c;
  return max(weakest, 0);
}

function shiftShares(gradients: F64s, shares: F64s, classes: i32, squaredNorm: f64): void {
  for (let steps = 0; steps < MOST_RIVAL_STEPS; steps++) {
    let up = 0;
    for (let c = 1; c < classes; c++) if (gradients[c] > gradients[up]) up = c;
    const down = weakestHolder(gradients, shares, classes);
    const step = min(shares[down], (gradients[up] - gradients[down]) / (2 * squaredNorm));
    if (!(step > 0)) return;
    shares[up] += step;
    shares[down] -= step;
    gradients[up] -= step * squaredNorm;
    gradients[down] += step * squaredNorm;
  }
}
