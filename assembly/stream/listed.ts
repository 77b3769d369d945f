import { CachedExample, ExampleCache, HEAD_BYTES } from "./cache";
import { LEAST_CURVATURE, ROUNDING_SHARE } from "./rows";
import { CachedVector, curvatureBetween, curvatureOf, moveWeights, scoreOf } from "./vector";

export const CONSTRAINT_HEAD_BYTES = 16;

/** w·x ≥ margin − slack, where x is the vector that follows. A record has any number of them. */
@unmanaged
export class CachedConstraint {
  margin: f64;
  multiplier: f64;

  @inline get x(): CachedVector {
    return changetype<CachedVector>(changetype<usize>(this) + CONSTRAINT_HEAD_BYTES);
  }

  @inline get bytes(): i32 {
    return CONSTRAINT_HEAD_BYTES + this.x.bytes;
  }
}

export function constraintAt(address: usize): CachedConstraint {
  return changetype<CachedConstraint>(address);
}

/**
 * The verdict on constraints that share a slack and then, if it `improves`, a step from the multiplier of least
 * gradient to that of the greatest: (15), or (12) if either is the unused part of the cost. Returns the slack.
 */
export function examineListed(cache: ExampleCache, example: CachedExample, improves: bool): f64 {
  const verdict = cache.verdict;
  const budget = example.cost - example.target;
  // Address 0 stands for the unused part, whose gradient is 0.
  let up: usize = 0;
  let down: usize = 0;
  let slack: f64 = 0;
  let second = -Infinity;
  let least = Infinity;
  let used: f64 = 0;
  let earned: f64 = 0;
  for (let at = example.body; at < example.end; at += constraintAt(at).bytes) {
    const constraint = constraintAt(at);
    const gradient = constraint.margin - scoreOf(cache.weights, 0, constraint.x);
    second = max(second, min(slack, gradient));
    if (gradient > slack) up = at;
    slack = max(slack, gradient);
    if (constraint.multiplier == 0) continue;
    if (gradient < least) down = at;
    least = min(least, gradient);
    used += constraint.multiplier;
    earned += constraint.multiplier * gradient;
    verdict.dual += constraint.multiplier * constraint.margin;
  }
  if (budget - used > ROUNDING_SHARE * example.cost && least > 0) {
    down = 0;
    least = 0;
  }
  verdict.loss = budget * slack;
  verdict.gap = verdict.loss - earned;
  verdict.distance = slack - second;
  verdict.violation = max(0, slack - least);
  verdict.isSupport = verdict.loss > 0 || used > 0;
  if (improves && verdict.violation > 0) shift(cache, up, down, down ? constraintAt(down).multiplier : budget - used);
  return slack;
}

function shift(cache: ExampleCache, up: usize, down: usize, available: f64): void {
  const model = cache.weights;
  const curvature =
    up && down
      ? curvatureBetween(model, constraintAt(up).x, constraintAt(down).x)
      : curvatureOf(model, 0, constraintAt(up | down).x);
  const step = min(available, cache.verdict.violation / max(curvature, LEAST_CURVATURE));
  if (up) raise(cache, constraintAt(up), step);
  if (down) raise(cache, constraintAt(down), -step);
}

function raise(cache: ExampleCache, constraint: CachedConstraint, step: f64): void {
  constraint.multiplier += step;
  moveWeights(cache.weights, 0, constraint.x, step);
}

/** Removes the constraints whose multipliers are 0, and says whether any is left. */
export function pruneListed(cache: ExampleCache, example: CachedExample): bool {
  const end = example.end;
  example.bytes = HEAD_BYTES;
  for (let at = example.body; at < end;) {
    const bytes = constraintAt(at).bytes;
    if (constraintAt(at).multiplier == 0) cache.dropped++;
    else {
      if (at != example.end) memory.copy(example.end, at, bytes);
      example.bytes += bytes;
    }
    at += bytes;
  }
  return example.bytes > HEAD_BYTES;
}

export function sumOfMultipliers(example: CachedExample): f64 {
  let sum: f64 = 0;
  for (let at = example.body; at < example.end; at += constraintAt(at).bytes) sum += constraintAt(at).multiplier;
  return sum;
}
