import { LossTerms } from "../loss/loss";
import { F64s } from "../span";

/** One block's part of a direction in the dual of a hinge or squared hinge loss: from `beta` towards `trial`. */
@unmanaged
export class BlockDirection {
  terms: LossTerms;
  /** x·w, for the weights that all the blocks' `beta` make. */
  scores: F64s;
  beta: F64s;
  trial: F64s;
  /** The derivative along the direction, of the dual as a function to minimise. */
  slope: f64;
  /** The second derivative, but for ‖Δw‖². */
  curvature: f64;
  /** The longest step that stays in the box. */
  reach: f64;
}

/** The slope is summed by example, not as w·Δw less the rest, whose two halves cancel near the optimum. */
export function measureBlockDirection(direction: BlockDirection): void {
  const terms = direction.terms;
  let slope = 0.0;
  let curvature = 0.0;
  let reach: f64 = Infinity;
  for (let example = 0; example < terms.examples; example++) {
    const beta = direction.beta[example];
    const change = direction.trial[example] - beta;
    if (change == 0) continue;
    const y = terms.targets[example];
    const cost = terms.costs[example];
    const diagonal = terms.loss.smoothing / cost;
    slope += (direction.scores[example] - y + diagonal * beta) * change;
    curvature += diagonal * change * change;
    const bound = cost * (change > 0 ? terms.loss.most(y) : terms.loss.least(y));
    reach = min(reach, (bound - beta) / change);
  }
  direction.slope = slope;
  direction.curvature = curvature;
  direction.reach = reach;
}

/** Short steps towards 0 never arrive. A multiplier this small, beside its cost, is put there. */
const NEGLIGIBLE: f64 = 1e-30;

/** Moves `beta` by so much of the direction, and starts the next `trial` from there. */
export function stepBlock(direction: BlockDirection, step: f64): void {
  const terms = direction.terms;
  for (let example = 0; example < terms.examples; example++) {
    const change = direction.trial[example] - direction.beta[example];
    if (change == 0) continue;
    const y = terms.targets[example];
    const cost = terms.costs[example];
    const size = min(y * (direction.beta[example] + step * change), cost * terms.loss.cap);
    direction.beta[example] = direction.trial[example] = size > NEGLIGIBLE * cost ? y * size : 0;
  }
}
