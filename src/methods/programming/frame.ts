import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Vector } from "../../optimize/vector";
import { type FeatureSettings, type Features, kernelFeatureOptions } from "../algebra/kernel-features";
import type { Certificate, Fit, FitContext } from "../definition";
import { machineOf } from "../linear/linear-fit";
import { type Resolved, oneOf, option } from "../options/option";
import { C, classWeights, multiclass } from "../options/shared";
import { type Problem, type Reduction, entriesOf, labelsOf, twoClassProblems } from "../problems";
import { HingeProblem } from "./hinge-problem";

export const programOptions = {
  C,
  ...kernelFeatureOptions,
  classWeights,
  multiclass: option(oneOf("ovo", "ovr"), {
    summary: multiclass("ovr").summary,
    default: undefined,
    defaultText: '"ovr" with the linear kernel, or else "ovo"',
  }),
};

export type ProgramSettings = Resolved<typeof programOptions> & FeatureSettings;

export type Solution = Certificate & { readonly weights: Vector };

export function reductionOf({ data }: FitContext, settings: ProgramSettings): Reduction {
  return twoClassProblems(data, settings.multiclass ?? (settings.kernel === "linear" ? "ovr" : "ovo"));
}

/** What to do about a program that is too large for HiGHS. */
export function cureFor({ kernel, reduced }: ProgramSettings): string {
  const other = 'method "lp-svc" with solver "newton"';
  return kernel === "linear" ? `Use fewer rows, or ${other}.` : `Set reduced to less than ${reduced}, or use ${other}.`;
}

export function hingeProblemOf(
  { engine, data }: FitContext,
  { x }: Features,
  problem: Problem,
  scope: Scope,
  cost: number,
): HingeProblem {
  const costs = entriesOf(problem, data.weights).map((weight) => cost * weight);
  return new HingeProblem(engine, scope, x.subset(scope, problem.ranges), labelsOf(problem, data), costs);
}

/** Solves the problems in turn, each in a scope of its own and with one monitor. */
export function* fitInTurn(
  { engine, supervisor }: FitContext,
  features: Features,
  { task, problems }: Reduction,
  solve: (problem: Problem, scope: Scope) => Steps<Solution>,
): Steps<Fit> {
  supervisor.expect(problems.length);
  const scope = engine.scope();
  const machines = [];
  for (const problem of problems) {
    const { weights, objective, lowerBound } = yield* solve(problem, scope);
    machines.push({ ...machineOf(features.x, weights), objective, lowerBound });
    scope.release();
  }
  return features.fit(task, machines, machines);
}
