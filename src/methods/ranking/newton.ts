import { WidemarginError } from "../../../bindings/errors";
import { counted } from "../../data/describe";
import { trustRegionNewton } from "../../optimize/newton";
import { defineSolver } from "../definition";
import { pairsByTrees } from "./bands";
import { type RankAlgorithm, fitRanker } from "./frame";
import type { Grading } from "./grades";
import { RankObjective, SearchedRankObjective } from "./objective";
import { type RankSettings, newtonOptions, pairs, rankOptions } from "./options";
import { ListedPairs, SweptPairs } from "./pair-loss";
import { gradedRuns } from "./runs";

export const CHAPELLE_AND_KEERTHI = 'Chapelle and Keerthi, "Efficient Algorithms for Ranking with SVMs", 2009';
/** Rows times grades of one group, at which one sweep by grade takes about a second. */
const MOST_GRADE_VISITS = 2 ** 28;

function newtonSteps(settings: RankSettings, Objective: typeof RankObjective): Omit<RankAlgorithm, "lossOf"> {
  return {
    limits: { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? 1000 },
    solve: (problem, loss) =>
      trustRegionNewton(new Objective(problem, loss), problem.space.solution, problem.monitor, problem.scope),
  };
}

function unlessSmooth({ loss }: RankSettings): string | undefined {
  return loss === "hinge" ? 'needs a loss with a gradient, which "hinge" lacks' : undefined;
}

function unlessQuadratic(settings: RankSettings): string | undefined {
  return settings.loss === "logistic"
    ? 'sums over pairs without visiting them, which the "logistic" loss does not allow'
    : unlessSmooth(settings);
}

function withFewGrades(grading: Grading): Grading {
  const { data, starts, grades } = grading;
  for (let group = 1; group < starts.length; group++) {
    const [size, count] = [starts[group] - starts[group - 1], grades[starts[group] - 1] + 1];
    if (size * count <= MOST_GRADE_VISITS) continue;
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `${data.name} has a group of ${counted(size, "row")} with ${counted(count, "different label")}. Solver "prsvm-plus" makes a pass for each ` +
        `label, and takes at most ${counted(MOST_GRADE_VISITS, "row")} in all the passes over one group. Use solver "tron".`,
    );
  }
  return grading;
}

export const tron = defineSolver(rankOptions, {
  summary: "trust-region Newton steps, with sums over pairs from order-statistic trees",
  citation: 'Kuo, Lee and Lin, "Large-scale Kernel RankSVM", 2014',
  options: newtonOptions,
  refuses: unlessQuadratic,
  fit: (context, settings) =>
    fitRanker(context, settings, {
      ...newtonSteps(settings, RankObjective),
      lossOf: (scope, grading) => pairsByTrees(context.engine, scope, grading, settings),
    }),
});

export const prsvm = defineSolver(rankOptions, {
  summary: "truncated Newton steps that visit every pair, or the pairs given",
  citation: CHAPELLE_AND_KEERTHI,
  options: { ...newtonOptions, pairs },
  refuses: unlessSmooth,
  fit: (context, settings) =>
    fitRanker(context, settings, {
      ...newtonSteps(settings, SearchedRankObjective),
      lossOf: (scope, grading) =>
        new ListedPairs(context.engine, scope, gradedRuns(grading, settings.loss), grading.data.weights, settings),
    }),
});

export const prsvmPlus = defineSolver(rankOptions, {
  summary: "truncated Newton steps, with sums over pairs from sorted scores and a pass for each grade",
  citation: CHAPELLE_AND_KEERTHI,
  options: newtonOptions,
  refuses: unlessQuadratic,
  fit: (context, settings) =>
    fitRanker(context, settings, {
      ...newtonSteps(settings, SearchedRankObjective),
      lossOf: (scope, grading) => new SweptPairs(context.engine, scope, withFewGrades(grading), settings, "grade"),
    }),
});
