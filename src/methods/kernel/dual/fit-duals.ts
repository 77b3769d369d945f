import type { F64s } from "../../../../bindings/block";
import type { Engine } from "../../../../bindings/engine";
import { type Steps, together } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { GramView } from "../../../kernel/gram-view";
import { isPositiveDefinite } from "../../../kernel/kernel-function";
import { withCentredColumns } from "../../centring";
import type { Certificate, Fit, FitContext } from "../../definition";
import { type Problem, type Reduction, entriesOf, labelsOf } from "../../problems";
import type { Limits, Monitor } from "../../supervisor";
import { type Expansion, nonZeroTerms } from "../expansion";
import { type Attempt, fitKernelModel } from "../kernel-fit";
import type { KernelOptions } from "../setup";
import { Dual, type DualProblem } from "./dual";

/** A method as dual problems. */
export interface Formulation extends Reduction {
  /** The dual for labels y and row weights. It has a variable for each row, or that list twice over. */
  dual(y: Float64Array, weights: Float64Array): DualProblem;
  /** What the scores are multiplied by, given each group's bias; 1 by default. */
  scale?(biases: readonly number[]): number;
}

/** What is known of a feasible β. */
export interface Assessment {
  readonly objective: number;
  readonly lowerBound: number;
  /** Per group. */
  readonly biases: readonly number[];
}

/** One dual problem, loaded and feasible. */
export interface DualTask {
  readonly engine: Engine;
  readonly scope: Scope;
  readonly posed: DualProblem;
  readonly dual: Dual;
  readonly gram: GramView;
  readonly monitor: Monitor;
  /** To be asked now and then; true means that the result will not be used. */
  isAbandoned(this: void): boolean;
  /** Of the β and residuals in `dual`. */
  assess(this: void): Assessment;
}

/** An algorithm for dual problems. It leaves a feasible β in `task.dual`, with its residuals. */
export interface DualSolver {
  limits(this: void, rows: number): Limits;
  solve(task: DualTask, problem: Problem): Steps;
}

export type SolvedDual = Expansion & Certificate;

/** The Gram matrix of the examples at hand, and the judge of its rounding. */
type GramAttempt = Pick<Attempt, "gram" | "errors" | "judge">;

/** A task that is loaded but for its monitor, and what it takes to read its solution. */
export interface LoadedDual extends Omit<DualTask, "monitor"> {
  readonly targets: F64s;
  /** Per group, for the β and residuals in `dual`. */
  biases(this: void): number[];
}

export function* loadDual(
  engine: Engine,
  scope: Scope,
  posed: DualProblem,
  gram: GramView,
  rounding: Pick<Attempt, "errors" | "judge">,
): Steps<LoadedDual> {
  const { call } = engine;
  const dual = new Dual(engine, scope, posed, posed.targets.length);
  const targets = scope.f64(posed.targets);
  const isAbandoned = (): boolean => rounding.judge(call.scoreError(dual.struct, gram.points, rounding.errors));
  const biases = (): number[] => {
    call.measureViolation(dual.struct);
    return Array.from({ length: posed.groups }, (_, group) => call.groupBias(dual.struct, group));
  };
  const assess = (): Assessment => {
    const own = biases();
    const halfNorm = call.halfSquaredNorm(dual.struct, targets);
    const objective = own.reduce((sum, bias, group) => sum + call.groupLoss(dual.struct, group, bias), halfNorm);
    const error = call.objectiveError(dual.struct, gram.points, rounding.errors);
    return { objective, lowerBound: call.dualReward(dual.struct, targets) - halfNorm - error, biases: own };
  };
  yield* dual.load(posed, gram);
  return { engine, scope, posed, dual, gram, targets, isAbandoned, biases, assess };
}

/** A machine's bias, from those of its dual's groups. */
export function machineBias(biases: readonly number[]): number {
  return (biases[0] + biases[biases.length - 1]) / 2;
}

function* solveProblem(
  { engine, data, supervisor }: FitContext,
  attempt: GramAttempt,
  formulation: Formulation,
  solver: DualSolver,
  problem: Problem,
): Steps<SolvedDual> {
  const scope = engine.scope();
  const posed = formulation.dual(labelsOf(problem, data), entriesOf(problem, data.weights));
  const copies = posed.targets.length / problem.size;
  const gram = attempt.gram.view(scope, copies === 1 ? problem.ranges : [...problem.ranges, ...problem.ranges]);
  const task = yield* loadDual(engine, scope, posed, gram, attempt);
  const monitor = supervisor.monitor(solver.limits(problem.size));
  yield* solver.solve({ ...task, monitor }, problem);
  const { objective, lowerBound, biases } = task.assess();
  const scale = task.isAbandoned() ? 1 : (formulation.scale?.(biases) ?? 1);
  const terms = nonZeroTerms(gram.points.view, task.dual.beta.view, copies, scale);
  scope.release();
  return {
    ...terms,
    bias: scale * machineBias(biases),
    iterations: monitor.iterations,
    objective,
    lowerBound: isPositiveDefinite(attempt.gram.space.kernelFunction) ? lowerBound : null,
  };
}

/** Solves each of a formulation's problems. */
export function solveDuals(
  context: FitContext,
  attempt: GramAttempt,
  formulation: Formulation,
  solver: DualSolver,
): Steps<SolvedDual[]> {
  function* pending(): Generator<Steps<SolvedDual>> {
    for (const problem of formulation.problems)
      if (!attempt.judge(0)) yield solveProblem(context, attempt, formulation, solver, problem);
  }
  return together(pending(), attempt.gram.concurrentFits);
}

/** Solves each of a formulation's problems, and gathers the machines into a model. */
export function fitDuals(
  context: FitContext,
  options: KernelOptions & { readonly tolerance: number },
  formulation: Formulation,
  solver: DualSolver,
): Steps<Fit> {
  const fit = (): Steps<Fit> =>
    fitKernelModel(context, options, formulation.task, function* (attempt) {
      context.supervisor.expect(formulation.problems.length);
      const machines = yield* solveDuals(context, attempt, formulation, solver);
      return { machines, certificates: machines };
    });
  // A one-class machine measures from the origin.
  const mayMove = formulation.task.kind !== "novelty" && !context.keepsSupportVectors;
  return options.kernel === "linear" && mayMove ? withCentredColumns(context, fit) : fit();
}
