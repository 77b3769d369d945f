import type { Steps } from "../../../../bindings/job";
import type { Random } from "../../../optimize/random";
import type { Bounds } from "../../../optimize/stopping";
import type { Vector } from "../../../optimize/vector";
import { relativeGap } from "../../supervisor";
import type { LinearProblem } from "../linear-problem";
import type { Prior } from "./prior";
import { dualSweeps, visitsPerCall } from "./sweeps";

/** All the examples are checked at least this often, in passes, lest one that was set aside has come to matter. */
const MOST_PASSES_UNCHECKED = 5;
/** The sweeps' own estimate of the gap must fall this far below the tolerance before a check is worth a pass. */
const CHECKED_SHARE = 0.7;
const MOST_FRUITLESS_CHECKS = 100;

/**
 * Maximises Σ cost·reward(β/cost) − R*(Xᵀβ), one multiplier at a time, setting aside those that rest at a bound.
 * An iteration is as many visits as there are examples.
 * Hsieh, Chang, Lin, Keerthi and Sundararajan, "A Dual Coordinate Descent Method for Large-scale Linear SVM", 2008.
 */
export function* dualAscent(
  problem: LinearProblem,
  norms: Vector,
  random: Random,
  prior: Prior | undefined,
): Steps<Bounds> {
  const { engine, scope, x, terms, weights, monitor } = problem;
  const { tolerance, maxIterations } = monitor.limits;
  const [beta, scores, best] = [norms.zeros(scope), norms.zeros(scope), weights.zeros(scope)];
  const dual = dualSweeps(scope, { x, terms, random, norms, beta, weights });
  if (prior) dual.set({ hasPrior: true, prior: prior.struct });
  let [objective, lowerBound, visits, fruitless] = [Infinity, 0, 0, 0];
  /** The gap that a sweep must show before a check; a guess until the optimum is known. */
  let enough = Infinity;
  let caution = CHECKED_SHARE;

  function regulariser(): { penalty: number; conjugate: number } {
    if (prior) return prior.values();
    const penalty = weights.squaredNorm() / 2;
    return { penalty, conjugate: penalty };
  }

  /** Returns whether the sweeps expect the check to succeed. */
  function* sweepUntilCheck(): Steps<boolean> {
    const last = Math.min(visits + MOST_PASSES_UNCHECKED * x.examples, maxIterations * x.examples);
    dual.set({ sweptGap: NaN });
    while (visits < last && monitor.allows(Infinity)) {
      visits += yield* engine.run("sweepDual", dual, Math.min(visitsPerCall(x), last - visits), enough);
      const gap = dual.get("sweptGap");
      if (!(gap <= enough)) continue;
      const optimum = Math.min(objective, (yield* terms.reward(beta)) - regulariser().conjugate + gap);
      enough = Math.max(0, caution * tolerance * optimum);
      if (gap <= enough) return true;
    }
    return false;
  }

  do {
    const isHopeful = yield* sweepUntilCheck();
    yield* x.times(weights, scores);
    const { penalty, conjugate } = regulariser();
    const [reached, bound] = [penalty + (yield* terms.total(scores)), (yield* terms.reward(beta)) - conjugate];
    fruitless = reached < objective || bound > lowerBound ? 0 : fruitless + 1;
    if (fruitless >= MOST_FRUITLESS_CHECKS) monitor.stall();
    if (!(reached >= objective)) best.assign(weights);
    [objective, lowerBound] = [Math.min(objective, reached), Math.max(lowerBound, bound)];
    monitor.iterations = Math.ceil(visits / x.examples);
    if (isHopeful) caution *= CHECKED_SHARE;
    yield* engine.run("reviveDual", dual, scores.block);
  } while (monitor.continues(relativeGap(objective, lowerBound)));
  weights.assign(best);
  return { objective, lowerBound };
}
