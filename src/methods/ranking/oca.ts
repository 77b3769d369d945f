import type { Steps } from "../../../bindings/job";
import { type SearchableRisk, optimizedCuttingPlanes } from "../../optimize/cutting-planes";
import { type SolvableLine, exactSearch } from "../../optimize/line-search";
import type { Vector } from "../../optimize/vector";
import { defineSolver } from "../definition";
import { gapTolerance, maxIterations } from "../options/shared";
import { pairsByTrees } from "./bands";
import { type RankProblem, fitRanker } from "./frame";
import { PairLine } from "./line";
import { pairs, rankOptions } from "./options";
import type { PairLoss } from "./pair-loss";

const LEAST_USUAL_STEP = 1e-9;

/** The pairs' kinks are too many to list, so the search brackets the one where the objective turns. */
function pairRisk({ scope, space }: RankProblem, loss: PairLoss): SearchableRisk<SolvableLine> {
  const scores = new PairLine(scope, loss);
  // The last step, unless that was far shorter than those before it.
  let usualStep = 1;
  function* cut(step: number, slope: Vector): Steps<number> {
    const value = yield* scores.valueAt(step);
    yield* space.transposeTimes(loss.slopes, slope);
    yield* space.pointOf(slope, slope);
    return value;
  }
  const line: SolvableLine = {
    cut,
    valueAt: (step) => scores.valueAt(step),
    advance: () => scores.advance(),
    *minimise(regulariser) {
      const step = yield* scores.minimise(regulariser, Math.min(1, 2 * usualStep));
      usualStep = Math.max(step, usualStep / 2, LEAST_USUAL_STEP);
      return step;
    },
  };
  return {
    metric: space.metric,
    // Millions of pairs dwarf the regulariser, so the minimiser lies so far off that even a tenth of the way is useless.
    cutOffset: () => 2 * usualStep,
    // Only the first plane is cut off a line, and that is at 0.
    cut: (_, slope) => cut(0, slope),
    *along(_, direction) {
      yield* space.times(direction, scores.change);
      yield* scores.turn();
      return line;
    },
  };
}

export const oca = defineSolver(rankOptions, {
  summary: "cutting planes with a line search; the solver for the hinge loss",
  citation: 'Franc and Sonnenburg, "Optimized Cutting Plane Algorithm for Support Vector Machines", 2008',
  options: {
    tolerance: gapTolerance(1e-3),
    maxIterations: maxIterations("the most planes to cut", "10,000"),
    pairs,
  },
  refuses: ({ loss }) => (loss === "logistic" ? 'does not take the "logistic" loss' : undefined),
  fit: (context, settings) =>
    fitRanker(context, settings, {
      limits: { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? 10_000 },
      lossOf: (scope, grading) => pairsByTrees(context.engine, scope, grading, settings),
      solve(problem, loss) {
        const { engine, scope, space, monitor } = problem;
        return optimizedCuttingPlanes(engine, scope, pairRisk(problem, loss), exactSearch, space.solution, monitor);
      },
    }),
});
