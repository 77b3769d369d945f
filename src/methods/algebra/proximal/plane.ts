import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { NormalEquations } from "../../../optimize/normal-equations";
import type { Bounds, StoppingRule } from "../../../optimize/stopping";
import type { Vector } from "../../../optimize/vector";

/** The factor is exact but for rounding, so what these steps cannot mend, more would not. */
const MOST_STEPS = 30;

/** One machine's problem: minimise ½‖w‖² + ½Σ curvature·(target − x·w)². A curvature is 2C times a weight. */
export interface Plane {
  readonly targets: Vector;
  readonly curvatures: Vector;
  /** Zeros, and in the end the solution. */
  readonly weights: Vector;
  /** In the end, target − x·w. */
  readonly residuals: Vector;
}

/**
 * Solves the factorised equations. On badly scaled data rounding leaves an error, and conjugate gradients then remove
 * it, with the factor as their preconditioner. An iteration is one solve.
 */
export function* solvePlane(equations: NormalEquations, plane: Plane, rule: StoppingRule, scope: Scope): Steps<Bounds> {
  const { x } = equations;
  const { targets, curvatures, weights, residuals } = plane;
  const [direction, descent, step] = Array.from({ length: 3 }, () => weights.zeros(scope));
  const [change, pulls] = [targets.zeros(scope), targets.zeros(scope)];
  residuals.assign(targets);
  yield* equations.leastSquares(targets, direction);
  for (;;) {
    yield* x.times(direction, change);
    pulls.product(curvatures, change);
    const energy = pulls.dot(residuals) - weights.dot(direction);
    const length = energy / (direction.squaredNorm() + pulls.dot(change)) || 0;
    weights.addScaled(length, direction);
    pulls.product(curvatures, residuals.addScaled(-length, change));
    yield* x.transposeTimes(pulls, descent);
    const objective = (weights.squaredNorm() + pulls.dot(residuals)) / 2;
    const lowerBound = objective - descent.addScaled(-1, weights).squaredNorm() / 2;
    if (length === 0 || rule.iterations + 1 >= MOST_STEPS) rule.stall();
    if (!rule.continuesAtGap(objective, lowerBound)) return { objective, lowerBound };
    yield* equations.solveForFeatures(step.assign(descent));
    direction.combine(1, step, step.dot(descent) / energy, direction);
  }
}
