import type { Steps } from "../../../bindings/job";
import { PegasosSteps } from "../../optimize/pegasos-steps";
import { Random } from "../../optimize/random";
import type { Bounds } from "../../optimize/stopping";
import { Vector } from "../../optimize/vector";
import { linearPegasosLearning } from "../online/pegasos/linear";
import { type Resolved, oneOf, option, wholeNumber } from "../options/option";
import { gapTolerance, maxIterations } from "../options/shared";
import { relativeGap } from "../supervisor";
import { type LinearProblem, fitLinearProblems, oncePerMatrix } from "./linear-problem";
import { defineLinearSolver, signs } from "./options";
import { inUsedColumns, listsByMachine } from "./per-feature";
import { unlessFullyRegularised } from "./refusals";

/** Each stretch between two checks has this share of the passes before it. */
const STRETCH_SHARE = 0.25;
const LEAST_DEFAULT_PASSES = 200;
const DEFAULT_VISITS = 5_000_000;

const options = {
  tolerance: gapTolerance(1e-2),
  maxIterations: maxIterations("the most passes over the rows for one machine", "200, or 5,000,000 rows' worth"),
  signs,
  batchSize: option(wholeNumber(1), { summary: "the rows that make one step", default: 1 }),
  average: option(oneOf("tail", "all", "none"), {
    summary: "which iterates the model is the mean of: the last fifth, all of them, or only the last",
    default: "tail",
  }),
};

/**
 * Minimises ½‖w‖² + Σ cost·loss by subgradient steps of length 1/t on random batches. After each, signs are
 * corrected and w returns to a ball that holds the optimum. An example's mean pull is a feasible multiplier, which
 * gives the lower bound. Kato, Kobayashi and Sano, "Sign-Constrained Regularized Loss Minimization", 2017, Algorithm 1.
 */
function* signedPegasos(
  { engine, scope, x, terms, weights, monitor }: LinearProblem,
  settings: Resolved<typeof options>,
  { norms, signs, random }: { norms: Vector; signs: Vector; random: Random },
): Steps<Bounds> {
  const [direction, sum, candidate] = [weights.zeros(scope), weights.zeros(scope), weights.zeros(scope)];
  const scores = norms.zeros(scope);
  let [objective, lowerBound, summedPasses] = [yield* terms.total(scores), 0, 0];
  const pegasos = new PegasosSteps(engine, scope, x, terms, {
    norms: norms.block,
    signs,
    hasSigns: settings.signs !== undefined,
    batchSize: settings.batchSize,
    squaredRadius: objective,
    direction,
    sum,
    steps: 0,
  });
  const { order, pullSums, batchSize } = pegasos;

  do {
    const stretch = Math.ceil(STRETCH_SHARE * monitor.iterations) || 1;
    let passes = 0;
    do {
      random.shuffle(order);
      yield* pegasos.take(0, x.examples);
      monitor.iterations++;
    } while (++passes < stretch && monitor.allows(Infinity));
    pegasos.settle();

    summedPasses += passes;
    if (settings.average === "none") candidate.assign(direction);
    else candidate.affine(1 / (summedPasses * Math.ceil(x.examples / batchSize)), sum, 0).keepSigns(candidate, signs);
    yield* x.times(candidate, scores);
    const reached = candidate.squaredNorm() / 2 + (yield* terms.total(scores));
    if (reached < objective) weights.assign(candidate);
    objective = Math.min(objective, reached);

    yield* x.transposeTimes(pullSums.scale(1 / passes), candidate);
    const conjugate = candidate.keepSigns(candidate, signs).squaredNorm() / 2;
    lowerBound = Math.max(lowerBound, (yield* terms.reward(pullSums)) - conjugate);
    pullSums.fill(0);
    if (settings.average !== "all") {
      sum.fill(0);
      summedPasses = 0;
    }
  } while (monitor.continues(relativeGap(objective, lowerBound)));
  return { objective, lowerBound };
}

export const pegasos = defineLinearSolver({
  summary: "stochastic subgradient steps, with sign constraints",
  citation: 'Kato, Kobayashi and Sano, "Sign-Constrained Regularized Loss Minimization", 2017',
  options,
  refuses: unlessFullyRegularised,
  learning: linearPegasosLearning,
  fit(context, settings) {
    const signsOf = listsByMachine("signs", settings.signs, context.data, settings);
    const normsOf = oncePerMatrix(context, (x, scope) => x.squaredNorms(scope));
    return fitLinearProblems(context, settings, {
      limits: (examples) => ({
        tolerance: settings.tolerance,
        maxIterations: settings.maxIterations ?? Math.max(LEAST_DEFAULT_PASSES, Math.ceil(DEFAULT_VISITS / examples)),
      }),
      *solve(problem) {
        const { engine, scope, x, machine } = problem;
        return yield* signedPegasos(problem, settings, {
          norms: yield* normsOf(problem),
          signs: Vector.of(engine, scope, inUsedColumns(signsOf(machine), context.data, x.dimension, 0)),
          random: new Random(engine, scope, settings.seed, machine),
        });
      },
    });
  },
});
