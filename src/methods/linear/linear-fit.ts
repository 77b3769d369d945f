import { type Steps, together } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import { LinearModel } from "../../models/linear-model";
import { storedWeights } from "../../models/stored-weights";
import type { Task } from "../../models/task";
import { DesignMatrix } from "../../optimize/design-matrix";
import type { Vector } from "../../optimize/vector";
import type { Certificate, Fit, FitContext, TrainingSet } from "../definition";
import type { Problem, Reduction } from "../problems";

const MOST_CONCURRENT_FITS = 16;
/** Fits that run side by side have at most this many examples and weights between them. */
const MOST_CONCURRENT_ENTRIES = 2 ** 21;

export interface LinearMachine {
  /** Over the compact columns; entries past them are ignored. */
  readonly weights: Float64Array;
  readonly bias: number;
  /** Whether `weights` are over all the columns instead, which is then so for every machine. */
  readonly coversUnused?: boolean;
}

/** Copies a machine out of the engine. */
export function machineOf(x: DesignMatrix, weights: Vector): LinearMachine {
  return { weights: weights.toArray(), bias: x.hasBias ? weights.view[x.features] : 0 };
}

/** The fit whose model has these machines, in the order of the task's. */
export function linearFit(
  { x }: TrainingSet,
  task: Task,
  machines: readonly LinearMachine[],
  certificates: readonly Certificate[],
): Fit {
  const rows = machines.map(({ weights }) => weights);
  const columns = machines[0].coversUnused ? sequence(x.shape.columns) : x.columnMap.used;
  const weights = storedWeights(rows, columns, x.shape.columns);
  const bias = Float64Array.from(machines, (machine) => machine.bias);
  return { task, certificates, build: (header) => new LinearModel(header, { weights, bias }) };
}

/** Solves one problem, whose examples are `x`. The scope is released afterwards. */
export type SolveLinear = (problem: Problem, x: DesignMatrix, scope: Scope) => Steps<LinearMachine & Certificate>;

/** The frame of a fit that ends in a linear model. It solves the problems side by side; each takes one monitor. */
export function* fitLinearModel(
  { engine, data, supervisor, ranks }: FitContext,
  { task, problems }: Reduction,
  hasBias: boolean,
  solve: SolveLinear,
): Steps<Fit> {
  const all = yield* DesignMatrix.of(engine, engine.memory, data, hasBias);
  function* solveInScope(problem: Problem): Steps<LinearMachine & Certificate> {
    const scope = engine.scope();
    const machine = yield* solve(
      problem,
      problem.size === all.examples ? all : all.subset(scope, problem.ranges),
      scope,
    );
    scope.release();
    return machine;
  }
  supervisor.expect(problems.length);
  const affordable = Math.floor(MOST_CONCURRENT_ENTRIES / (problems[0].size + all.dimension));
  // Side by side, each rank's problems would come to their sums in an order of its own.
  const width = ranks ? 1 : Math.max(2, Math.min(MOST_CONCURRENT_FITS, affordable));
  const machines = yield* together(problems.map(solveInScope), width);
  return linearFit(data, task, machines, machines);
}
