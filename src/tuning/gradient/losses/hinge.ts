// The hinge and epsilon-insensitive losses: (12) and (26) of Keerthi, Sindhwani and Chapelle.
import { type Steps, together } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import type { DualProblem } from "../../../methods/kernel/dual/dual";
import { type Formulation, loadDual, machineBias } from "../../../methods/kernel/dual/fit-duals";
import { warnOfRounding } from "../../../methods/kernel/precision";
import { type SmoSettings, type SmoSolver, smoWith } from "../../../methods/kernel/smo/solver";
import { type Problem, entriesOf, labelsOf } from "../../../methods/problems";
import { solveBorderedSystem } from "../adjoint";
import type { KernelSums } from "../kernel-sums";
import { type Terms, difference, termsWhere } from "../terms";
import type { FoldFitter, FoldJob, Machine, Sensitivity } from "./machine";

/** The free support vectors' kernel matrix is singular if two are equal, and rounding makes it so sooner. */
const RIDGE = { f32: 1e-5, f64: 1e-10 };

/** What a fit leaves for the next of the same machine. */
interface Solution {
  /** β, as a share of each variable's bound. */
  readonly shares: Float64Array;
  readonly C: number;
}

function boundAt({ lower, upper }: DualProblem, at: number): number {
  return Math.max(upper[at], -lower[at]);
}

/** Variables at their bounds stay there. The free ones keep their size when C grows, as they do at the optimum. */
function startFrom({ shares, C: before }: Solution, posed: DualProblem, C: number): Float64Array {
  const sizes = shares.map(Math.abs);
  const bounded = sizes.reduce((count, size) => count + Number(size === 1), 0);
  const kept = 2 * bounded > sum(sizes.map(Math.sign)) ? 1 : Math.min(1, before / C);
  const start = shares.map((share, at) => kept * share * boundAt(posed, at));
  // Class weights that have changed leave a sum other than 0.
  let excess = sum(start);
  const negligible = 1e-12 * sum(start.map(Math.abs));
  for (let at = 0; at < start.length && Math.abs(excess) > negligible; at++) {
    if (start[at] * excess <= 0) continue;
    const cut = Math.sign(excess) * Math.min(Math.abs(excess), Math.abs(start[at]));
    start[at] -= cut;
    excess -= cut;
  }
  return start;
}

function* differentiate(
  { shared: { gram }, request }: FoldJob,
  support: Terms,
  isFree: (at: number) => boolean,
  byScore: Terms,
  sums: KernelSums,
): Steps<Sensitivity> {
  const { points, weights: beta } = termsWhere(support, isFree);
  const ridge = beta.map(() => RIDGE[gram.space.wide ? "f64" : "f32"]);
  const system = { points, constant: 0, ridge, accuracy: request.candidates[0].options.tolerance as number };
  const total = sum(byScore.weights);
  const { solution, shift } = points.length
    ? yield* solveBorderedSystem(gram, system, yield* sums.times(points, byScore), total)
    : { solution: beta, shift: 0 };
  const adjoint = { points, weights: solution };
  const pulls = yield* sums.differentiate(difference(byScore, adjoint), support);
  const costs = support.weights.map((weight, at) => (isFree(at) ? 0 : weight * (pulls[at] - shift)));
  return {
    costs: { points: support.points, weights: costs },
    targets: adjoint,
    epsilon: -sum(solution.map((value, at) => value * Math.sign(beta[at]))),
  };
}

/** Fits `svc` and `svr` by SMO, each machine from where its last fit ended. */
export function hingeFitter(): FoldFitter {
  const solutions = new Map<string, Solution>();

  function* solve(job: FoldJob, formulation: Formulation, problem: Problem, judge: Judge): Steps<Machine> {
    const { engine, data, supervisor } = job.context;
    const settings = job.request.candidates[0].options as SmoSettings & { readonly C: number };
    const scope = engine.scope();
    const key = `${job.fold} ${problem.title}`;
    const [cold, last] = [
      formulation.dual(labelsOf(problem, data), entriesOf(problem, data.weights)),
      solutions.get(key),
    ];
    const posed = last ? { ...cold, start: startFrom(last, cold, settings.C) } : cold;
    const points = entriesOf(problem, data.rows);
    const view = job.shared.gram.view(scope, job.layout.rangesOf(points));
    const task = yield* loadDual(engine, scope, posed, view, { errors: job.shared.errors, judge });
    const solver = smoWith(settings);
    yield* solver.solve({ ...task, monitor: supervisor.monitor(solver.limits(problem.size)) }, problem);
    task.isAbandoned();
    const [beta, bias] = [task.dual.beta.copy(), machineBias(task.biases())];
    scope.release();

    const shares = beta.map((value, at) => value / boundAt(cold, at));
    solutions.set(key, { shares, C: settings.C });
    const support = termsWhere({ points, weights: beta }, (at) => beta[at] !== 0);
    const ownShares = shares.filter((_, at) => beta[at] !== 0);
    const isFree = (at: number): boolean => Math.abs(ownShares[at]) < 1;
    return { support, bias, differentiate: (byScore, sums) => differentiate(job, support, isFree, byScore, sums) };
  }

  return function* (job) {
    const { context, request, shared, width } = job;
    const [{ solver, options }] = request.candidates;
    const formulation = (solver as SmoSolver).formulate(context, options as SmoSettings);
    let scoreError = 0;
    const judge: Judge = (error) => (scoreError = Math.max(scoreError, error)) > shared.mostScoreError;
    const fits = formulation.problems.map((problem) => solve(job, formulation, problem, judge));
    const machines = yield* together(fits, width);
    warnOfRounding(context.supervisor, shared.gram.space.wide ? "f64" : "f32", scoreError);
    return judge(0) ? undefined : { ...formulation, machines };
  };
}

/** Takes the likely error of a machine's scores, and says whether the Gram matrix is too rough. */
type Judge = (scoreError: number) => boolean;
