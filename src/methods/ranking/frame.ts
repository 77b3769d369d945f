import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import type { Bounds } from "../../optimize/stopping";
import type { Fit, FitContext, TrainingSet } from "../definition";
import { nonZeroTerms } from "../kernel/expansion";
import { fitKernelModel } from "../kernel/kernel-fit";
import { linearFit, machineOf } from "../linear/linear-fit";
import type { Limits, Monitor } from "../supervisor";
import { type Grading, gradeExamples } from "./grades";
import { partlyKeptProduct } from "./kernel-matrix";
import { ExpansionSpace } from "./kernel-space";
import { LinearSpace } from "./linear-space";
import type { RankSettings } from "./options";
import { ListedPairs, type PairLoss } from "./pair-loss";
import { givenRuns } from "./runs";
import type { FunctionSpace } from "./space";

const TASK = { kind: "ranking" } as const;
const NO_MINIMUM =
  'The sigmoid kernel is not positive definite on this data, so the problem has no minimum. Lower gamma, or set kernel to "rbf".';

/** Minimise ½‖f‖² + loss(f's scores) over the functions f of a space. */
export interface RankProblem<Space extends FunctionSpace = FunctionSpace> {
  readonly engine: Engine;
  readonly scope: Scope;
  readonly space: Space;
  readonly monitor: Monitor;
}

export interface RankAlgorithm {
  readonly limits: Limits;
  /** How it sums over the pairs that labels and groups imply. */
  lossOf(scope: Scope, grading: Grading): PairLoss;
  /** It leaves its result in the space's `solution`. */
  solve(problem: RankProblem, loss: PairLoss): Steps<Bounds>;
}

/** `context` has the examples in the pairs' order, and no pair reaches from one group into another. */
export function* fitLinearRanker(
  context: FitContext,
  groupStarts: Int32Array,
  limits: Limits,
  solve: (problem: RankProblem<LinearSpace>) => Steps<Bounds>,
): Steps<Fit> {
  const { engine, data, supervisor } = context;
  const space = yield* LinearSpace.of(context, groupStarts);
  const bounds = yield* solve({ engine, scope: engine.memory, space, monitor: supervisor.monitor(limits) });
  return linearFit(data, TASK, [machineOf(space.x, space.solution)], [bounds]);
}

function fitKernelRanker(
  context: FitContext,
  settings: RankSettings,
  limits: Limits,
  solve: (problem: RankProblem) => Steps<Bounds>,
): Steps<Fit> {
  const { engine, data, supervisor } = context;
  // The product keeps rows of its own, in place of the Gram matrix's cache.
  return fitKernelModel(context, { ...settings, cacheMB: 0 }, TASK, function* (attempt) {
    const scope = engine.scope();
    supervisor.expect(1);
    const monitor = supervisor.monitor(limits);
    const product = yield* partlyKeptProduct(scope, attempt.gram, settings.cacheMB);
    const space = new ExpansionSpace(engine, scope, attempt, product, monitor);
    const { objective, lowerBound } = yield* solve({ engine, scope, space, monitor });
    const [beta, scoreError] = [space.coefficientsOf(space.solution), space.scoreError(space.solution)];
    attempt.judge(scoreError);
    // The sigmoid kernel is not positive definite, so its dual bounds nothing.
    const bound = settings.kernel === "sigmoid" ? null : lowerBound - scoreError * beta.norm();
    if (bound === null && (lowerBound > objective || monitor.stop === "stalled") && !attempt.isTooRough)
      supervisor.doubt(NO_MINIMUM);
    const machine = { ...nonZeroTerms(sequence(data.rows.length), beta.view, 1, 1), bias: 0 };
    scope.release();
    return { machines: [machine], certificates: [{ objective, lowerBound: bound }] };
  });
}

interface Preferences {
  readonly data: TrainingSet;
  readonly groupStarts: Int32Array;
  lossIn(this: void, scope: Scope): PairLoss;
}

function* preferencesOf(context: FitContext, settings: RankSettings, algorithm: RankAlgorithm): Steps<Preferences> {
  const { engine } = context;
  if (!settings.pairs) {
    const grading = yield* gradeExamples(engine, context.data);
    return { data: grading.data, groupStarts: grading.starts, lossIn: (scope) => algorithm.lossOf(scope, grading) };
  }
  const { data, runs } = givenRuns(context.data, settings.pairs, settings.loss);
  return {
    data,
    groupStarts: Int32Array.of(0, data.rows.length),
    lossIn: (scope) => new ListedPairs(engine, scope, runs, data.weights, settings),
  };
}

/** The frame of a fit of `rank` with any kernel. */
export function* fitRanker(context: FitContext, settings: RankSettings, algorithm: RankAlgorithm): Steps<Fit> {
  const { data, groupStarts, lossIn } = yield* preferencesOf(context, settings, algorithm);
  const solve = (problem: RankProblem): Steps<Bounds> => algorithm.solve(problem, lossIn(problem.scope));
  const fit = yield* settings.kernel === "linear"
    ? fitLinearRanker({ ...context, data }, groupStarts, algorithm.limits, solve)
    : fitKernelRanker({ ...context, data }, settings, algorithm.limits, solve);
  return {
    ...fit,
    build(header) {
      // Given pairs are training data, which a model does not keep.
      const options = Object.fromEntries(Object.entries(header.options).filter(([name]) => name !== "pairs"));
      return fit.build({ ...header, options });
    },
  };
}
