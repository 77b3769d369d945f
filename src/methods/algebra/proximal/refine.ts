import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { LossTerms, squaredHinge } from "../../../optimize/loss";
import type { Plane } from "./plane";

const MOST_STEPS = 100;
/** Newton's method has arrived once it foretells a fall of less than this share of the objective. */
const ACCURACY = 1e-13;
const SUFFICIENT_SHARE = 1e-4;
const SHORTEST_STEP = 2 ** -30;

/**
 * Newton refinement (Algorithm 2.4.1): keeps the plane's direction w̄, and finds the stretch λ and the bias b that
 * minimise ½‖λw̄‖² + ½b² + C·Σ max(0, 1 − y·(λ·x·w̄ + b))². Steps are halved until they gain, so it cannot cycle.
 */
export function* refinePlane(engine: Engine, scope: Scope, plane: Plane, hasBias: boolean): Steps {
  const { targets, weights, residuals } = plane;
  const terms = new LossTerms(engine, scope, squaredHinge, targets.toArray(), plane.curvatures.toArray(), 0.5);
  const [along, scores, slopes, curvatures] = Array.from({ length: 4 }, () => targets.zeros(scope));
  const normal = weights.subarray(0, weights.length - Number(hasBias));
  // Stretches count in units of length, which keeps the Hessian regular even for w̄ = 0.
  const unit = normal.norm() || 1;
  let [stretch, bias] = [unit, hasBias ? weights.view[normal.length] : 0];
  along.combine(1, targets, -1, residuals).affine(1 / unit, along, -bias / unit);
  function* valueAt(a: number, b: number): Steps<number> {
    return (a * a + b * b) / 2 + (yield* terms.total(scores.affine(a, along, b), slopes, curvatures));
  }

  let value = yield* valueAt(stretch, bias);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const gradient = [stretch + slopes.dot(along), hasBias ? bias + slopes.sum() : 0];
    const biasCurvature = 1 + curvatures.sum();
    const mixed = curvatures.product(curvatures, along).sum() * Number(hasBias);
    const stretchCurvature = 1 + curvatures.dot(along);
    const determinant = stretchCurvature * biasCurvature - mixed ** 2;
    const stretchStep = (mixed * gradient[1] - biasCurvature * gradient[0]) / determinant;
    const biasStep = (mixed * gradient[0] - stretchCurvature * gradient[1]) / determinant;
    const slope = gradient[0] * stretchStep + gradient[1] * biasStep;
    if (!(-slope > ACCURACY * value)) break;
    let length = 2;
    let reached: number;
    do {
      length /= 2;
      reached = yield* valueAt(stretch + length * stretchStep, bias + length * biasStep);
    } while (reached > value + SUFFICIENT_SHARE * length * slope && length > SHORTEST_STEP);
    if (!(reached < value)) break;
    [stretch, bias, value] = [stretch + length * stretchStep, bias + length * biasStep, reached];
  }
  normal.scale(stretch / unit);
  if (hasBias) weights.view[normal.length] = bias;
  residuals.combine(1, targets, -1, scores.affine(stretch, along, bias));
}
