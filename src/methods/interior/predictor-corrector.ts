import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { DesignMatrix } from "../../optimize/design-matrix";
import type { Bounds, StoppingRule } from "../../optimize/stopping";
import { Vector } from "../../optimize/vector";
import { type HingeTerms, Hinges } from "./hinges";
import { StepEquations } from "./step-equations";

/** A step goes this share of the way to the nearest bound. */
const SHARE_OF_LONGEST_STEP = 0.99;
/** Once the products are this small a share of the objective, whatever gap is left is rounding. */
const SPENT_SHARE = 1e-16;

/**
 * Minimises ½‖w‖² + Σ cost·max(0, target − sign·w·x) by Mehrotra's predictor-corrector method. Each step
 * solves one system in the features, and some tens of steps do, however the data is scaled.
 * Ferris and Munson, "Interior-Point Methods for Massive Support Vector Machines", 2002.
 */
export function* predictorCorrector(
  engine: Engine,
  scope: Scope,
  x: DesignMatrix,
  terms: HingeTerms,
  hasFreeBias: boolean,
  rule: StoppingRule,
): Steps<Bounds & { readonly best: Vector }> {
  const hinges = new Hinges(engine, scope, terms, x.examples);
  const system = new StepEquations(engine, scope, x, hasFreeBias);
  const [point, step, best] = [0, 1, 2].map(() => Vector.of(engine, scope, x.dimension));
  const [scores, scoreSteps, coefficients] = [0, 1, 2].map(() => Vector.of(engine, scope, x.examples));
  const [weights, weightSteps] = [point, step].map((all) => all.subarray(0, hasFreeBias ? x.features : x.dimension));

  /** Newton's step towards products of centre·cost. Returns the longest share of it that stays inside. */
  function* newtonStep(centre: number, corrects: boolean): Steps<number> {
    yield* engine.run("aimHinges", hinges.struct, scores.block, centre, corrects, coefficients.block);
    yield* x.transposeTimes(coefficients, step);
    weightSteps.addScaled(-1, weights);
    yield* system.solve(step);
    yield* x.times(step, scoreSteps);
    return yield* engine.run("completeHinges", hinges.struct, scoreSteps.block);
  }

  let [objective, lowerBound] = [Infinity, -Infinity];
  for (;;) {
    yield* x.times(point, scores);
    const loss = yield* engine.run(
      "measureHinges",
      hinges.struct,
      scores.block,
      system.curvatures.block,
      coefficients.block,
    );
    if (weights.squaredNorm() / 2 + loss < objective) {
      objective = weights.squaredNorm() / 2 + loss;
      best.assign(point);
    }
    yield* x.transposeTimes(coefficients, step);
    // The multipliers balance only up to rounding, which a free bias pays for.
    const imbalance = hasFreeBias ? Math.abs(step.view[x.features]) * (1 + 2 * Math.abs(best.view[x.features])) : 0;
    lowerBound = Math.max(lowerBound, hinges.reward - weightSteps.squaredNorm() / 2 - imbalance || 0, 0);
    const products = hinges.products(0);
    if (!(products > SPENT_SHARE * objective)) rule.stall();
    if (!rule.continuesAtGap(objective, lowerBound)) return { best, objective, lowerBound };

    yield* system.factorise();
    const predicted = hinges.products(Math.min(1, yield* newtonStep(0, false)));
    const centre = ((predicted / products) ** 2 * predicted) / (2 * hinges.totalCost);
    const share = Math.min(1, SHARE_OF_LONGEST_STEP * (yield* newtonStep(centre, true)));
    hinges.advance(share);
    point.addScaled(share, step);
  }
}
