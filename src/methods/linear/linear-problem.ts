import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { type Collective, alone, totals } from "../../optimize/collective";
import type { DesignMatrix } from "../../optimize/design-matrix";
import { LossTerms } from "../../optimize/loss";
import { type Products, SharedPasses } from "../../optimize/shared-passes";
import type { Bounds } from "../../optimize/stopping";
import { Vector } from "../../optimize/vector";
import type { Fit, FitContext } from "../definition";
import { type Reduction, entriesOf, labelsOf, twoClassProblems, wholeProblem } from "../problems";
import type { Limits, Monitor } from "../supervisor";
import { type LinearMachine, fitLinearModel, machineOf } from "./linear-fit";
import { type LinearSettings, lossOf } from "./options";

/** Shared passes pay for dense rows that are long, and too many to stay in the processor's cache. */
const LEAST_SHARED_FEATURES = 32;
const LEAST_SHARED_VALUES = 2 ** 19;

/** One machine's problem: minimise a regulariser plus `terms` of the scores x·weights. */
export interface LinearProblem {
  readonly engine: Engine;
  readonly scope: Scope;
  readonly x: DesignMatrix;
  /** With `x`, in passes that other classes may share. */
  readonly products: Products;
  readonly terms: LossTerms;
  /** Zeros, and in the end the solution. */
  readonly weights: Vector;
  readonly monitor: Monitor;
  /** Its place among the model's machines. */
  readonly machine: number;
  /** Who has the rest of the examples. */
  readonly ranks: Collective;
}

export interface LinearAlgorithm {
  limits(examples: number): Limits;
  /** Whether its time goes into `products`. */
  readonly sharesPasses?: boolean;
  /** It may return weights of its own, in place of the problem's. */
  solve(problem: LinearProblem): Steps<Bounds & Partial<LinearMachine>>;
}

function reductionOf({ data }: FitContext, settings: LinearSettings): Reduction {
  return "multiclass" in settings ? twoClassProblems(data, settings.multiclass) : wholeProblem(data, "regression");
}

/** Fits `linear` or `linear-svr` with an algorithm for one problem. */
export function fitLinearProblems(
  context: FitContext,
  settings: LinearSettings,
  algorithm: LinearAlgorithm,
): Steps<Fit> {
  const { engine, data, supervisor, ranks = alone } = context;
  const reduction = reductionOf(context, settings);
  const places = new Map(reduction.problems.map((problem, place) => [problem, place]));
  let shared: SharedPasses | undefined;
  return fitLinearModel(context, reduction, settings.bias !== false, function* (problem, x, scope) {
    const isLarge = x.features >= LEAST_SHARED_FEATURES && x.examples * x.features >= LEAST_SHARED_VALUES;
    const isAgainstRest = places.size > 1 && x.examples === data.rows.length;
    if (algorithm.sharesPasses && !context.ranks && isAgainstRest && isLarge && !x.storage.isSparse)
      shared ??= new SharedPasses(engine, x);
    const [targets, rowWeights] = [labelsOf(problem, data), entriesOf(problem, data.weights)];
    const weights = Vector.of(engine, scope, x.dimension);
    const monitor = supervisor.monitor(algorithm.limits(totals(ranks, x.examples)[0]));
    const steps = algorithm.solve({
      engine,
      scope,
      x,
      products: shared ?? x,
      terms: new LossTerms(engine, scope, lossOf(settings), targets, rowWeights, settings.C),
      weights,
      monitor,
      machine: places.get(problem) ?? 0,
      ranks,
    });
    const bounds = yield* shared ? shared.join(steps) : steps;
    return { ...machineOf(x, weights), ...bounds, iterations: monitor.iterations };
  });
}

/** Works a value out once for each matrix, however many problems that run side by side ask for it. */
export function oncePerMatrix<Value>(
  { engine, data }: FitContext,
  compute: (x: DesignMatrix, scope: Scope) => Steps<Value>,
): (problem: LinearProblem) => Steps<Value> {
  let isStarted = false;
  let whole: Value | undefined;
  return function* ({ x, scope }) {
    if (x.examples < data.rows.length) return yield* compute(x, scope);
    if (!isStarted) {
      isStarted = true;
      whole = yield* compute(x, engine.memory);
    }
    while (whole === undefined) yield [];
    return whole;
  };
}
