import type { Steps } from "../../../bindings/job";
import type { Struct } from "../../../bindings/struct";
import { sequence } from "../../data/column-map";
import { PlaneModel } from "../../optimize/plane-model";
import { Random } from "../../optimize/random";
import type { Bounds } from "../../optimize/stopping";
import type { Vector } from "../../optimize/vector";
import { type UniversalOptions, defineSolver } from "../definition";
import { type Resolved, oneOf, option } from "../options/option";
import { gapTolerance, maxIterations } from "../options/shared";
import { type RankProblem, fitLinearRanker } from "./frame";
import { type Grading, gradeExamples } from "./grades";
import type { LinearSpace } from "./linear-space";
import { CHAPELLE_AND_KEERTHI } from "./newton";
import { rankOptions } from "./options";
import { ListedPairs, SweptPairs } from "./pair-loss";
import { type Runs, gradedRuns } from "./runs";

const CALL_NANOSECONDS = 1_000_000;
const STEP_NANOSECONDS = 100;
/** A round on a small set still takes in so many rows, so that its steps outweigh the check after it. */
const LEAST_ROUND_ROWS = 5000;
/** The planes' model is minimised to this share of the gap that is left. */
const BOUND_ACCURACY = 0.1;

const options = {
  tolerance: gapTolerance(1e-2),
  maxIterations: maxIterations("the most rounds, each of about one visit to every row", "1,000"),
  sample: option(oneOf("pair", "query"), {
    summary: "what one step learns from: a random pair, or all the pairs of a random group",
    default: "pair",
  }),
};

/** What both kinds of step work with. */
interface Workshop extends RankProblem<LinearSpace> {
  readonly C: number;
  readonly grading: Grading;
  readonly runs: Runs;
  readonly swept: SweptPairs;
  readonly listed: ListedPairs;
  readonly descent: Struct<"RankDescent">;
  readonly random: Random;
  readonly squaredNorms: Float64Array;
}

interface Sampler {
  /** The most curvature that one step can meet. Time starts there, so that no step overshoots. */
  readonly curvature: number;
  round(): Steps;
}

/** totals[i] is the sum of the values before i. */
function runningTotals(values: Float64Array): Float64Array {
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + values[i];
  return totals;
}

/** Algorithm 2. */
function pairSampler({
  engine,
  scope,
  space,
  C,
  grading,
  runs,
  listed,
  descent,
  random,
  squaredNorms,
}: Workshop): Sampler {
  const weights = runningTotals(grading.data.weights);
  const costs = runningTotals(
    runs.costs.map((cost, run) => C * cost * (weights[runs.ends[run]] - weights[runs.firsts[run]])),
  );
  const totals = [scope.f64(costs), scope.f64(weights)] as const;
  const steps = Math.max(space.x.examples, LEAST_ROUND_ROWS);
  const perCall = Math.ceil(CALL_NANOSECONDS / (STEP_NANOSECONDS + 6 * space.x.rowNanoseconds));
  return {
    curvature: 4 * costs[runs.costs.length] * squaredNorms.reduce((most, norm) => Math.max(most, norm)),
    *round() {
      for (let left = steps; left > 0; left -= perCall)
        yield* engine.run("stepByPairs", descent, listed.struct, ...totals, random.struct, Math.min(left, perCall));
    },
  };
}

/** Algorithm 3, with the groups in a new random order for each pass. */
function querySampler(workshop: Workshop): Sampler {
  const { engine, scope, space, C, runs, swept, listed, descent, random, squaredNorms } = workshop;
  const { data, starts } = workshop.grading;
  const [examples, groups] = [space.x.examples, starts.length - 1];
  const [order, work] = [scope.i32(sequence(groups)), scope.f64(5 * examples + 2 * groups)];
  const perCall = Math.ceil((CALL_NANOSECONDS * groups) / examples / (STEP_NANOSECONDS + 3 * space.x.rowNanoseconds));
  const weights = runningTotals(data.weights);
  const norms = runningTotals(squaredNorms.map((norm, i) => norm * data.weights[i]));
  // For each group, Σ cost·(‖better‖² + ‖worse‖²) over its pairs.
  const traces = new Float64Array(examples);
  runs.firsts.forEach((first, i) => {
    const end = runs.ends[i];
    traces[first] +=
      C * runs.costs[i] * (squaredNorms[i] * (weights[end] - weights[first]) + norms[end] - norms[first]);
  });
  return {
    curvature: 2 * groups * traces.reduce((most, trace) => Math.max(most, trace)),
    *round() {
      for (let rows = 0; rows < LEAST_ROUND_ROWS; rows += examples) {
        random.shuffle(order);
        for (let first = 0; first < groups; first += perCall) {
          const some = order.subarray(first, Math.min(groups, first + perCall));
          yield* engine.run("stepByQueries", descent, swept.struct, listed.struct, some, some.length, groups, work);
        }
      }
    },
  };
}

/**
 * Minimises ½‖w‖² + C·Σ loss by steps of length 1/time against the gradient of a random part of it. The candidates
 * are each round's mean iterate, and the mean of those by recency. Their tangent planes give the lower bound.
 */
function* descend(
  problem: RankProblem<LinearSpace>,
  grading: Grading,
  settings: Resolved<typeof rankOptions & typeof options & UniversalOptions>,
): Steps<Bounds> {
  const { engine, scope, space, monitor } = problem;
  const { x, solution } = space;
  const runs = gradedRuns(grading, settings.loss);
  const swept = new SweptPairs(engine, scope, grading, settings, "tree");
  const listed = new ListedPairs(engine, scope, runs, grading.data.weights, settings);
  const loss = settings.loss === "logistic" ? listed : swept;
  const [pushes, lag, latest, mean, slope] = Array.from({ length: 5 }, () => solution.zeros(scope));
  const descent = scope.struct("RankDescent", { x: x.struct, pushes: pushes.block, lag: lag.block });
  const [random, scores] = [new Random(engine, scope, settings.seed), loss.slopes.zeros(scope)];
  const squaredNorms = (yield* x.squaredNorms(scope)).toArray();
  const workshop = { ...problem, C: settings.C, grading, runs, swept, listed, descent, random, squaredNorms };
  const sampler = (settings.sample === "pair" ? pairSampler : querySampler)(workshop);

  const planes = new PlaneModel(engine, scope, x.dimension);
  let [objective, lowerBound] = [Infinity, 0];
  function* assess(point: Vector): Steps<number> {
    yield* x.times(point, scores);
    const value = yield* loss.valueAt(scores);
    const reached = point.squaredNorm() / 2 + value;
    if (reached < objective) solution.assign(point);
    objective = Math.min(objective, reached);
    yield* x.transposeTimes(loss.slopes, slope);
    yield* planes.add(slope, value - slope.dot(point));
    lowerBound = Math.max(lowerBound, yield* planes.minimise(slope, BOUND_ACCURACY * (objective - lowerBound)));
    return reached;
  }

  let previous = yield* assess(mean);
  descent.set({ time: 1 + sampler.curvature });
  do {
    lag.fill(0);
    descent.set({ elapsed: 0, steps: 0 });
    yield* sampler.round();
    const steps = descent.get("steps");
    yield* assess(latest.combine(descent.get("elapsed") / steps, pushes, -1 / steps, lag));
    const reached = yield* assess(mean.moveToward(latest, 3 / (monitor.iterations + 3)));
    // With a large C, time alone would hardly shorten the steps. A round that gains nothing shows that noise rules.
    const time = descent.get("time");
    if (reached >= previous) descent.set({ time: time + sampler.curvature });
    pushes.scale(descent.get("time") / time);
    previous = reached;
  } while (monitor.continuesAtGap(objective, lowerBound));
  return { objective, lowerBound };
}

export const sgd = defineSolver(rankOptions, {
  summary: "stochastic gradient steps, by pair or by query",
  citation: CHAPELLE_AND_KEERTHI,
  options,
  refuses: ({ kernel }) => (kernel === "linear" ? undefined : 'works with the "linear" kernel only'),
  *fit(context, settings) {
    const grading = yield* gradeExamples(context.engine, context.data);
    const limits = { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? 1000 };
    return yield* fitLinearRanker({ ...context, data: grading.data }, grading.starts, limits, (problem) =>
      descend(problem, grading, settings),
    );
  },
});
