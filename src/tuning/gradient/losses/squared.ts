// The squared loss, on kernel values as features: (7) and Remark 1 of Keerthi, Sindhwani and Chapelle.
import type { Steps } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import { featuresOf } from "../../../methods/algebra/kernel-features";
import type { ProximalSettings } from "../../../methods/algebra/proximal/options";
import { solvePlane } from "../../../methods/algebra/proximal/plane";
import { labelsOf, twoClassProblems } from "../../../methods/problems";
import { factorRoom } from "../../../optimize/cholesky";
import { NormalEquations } from "../../../optimize/normal-equations";
import { Vector } from "../../../optimize/vector";
import { difference } from "../terms";
import type { FoldJob, FoldMachines, Machine } from "./machine";

/** Fits `proximal`. One factor of I + ΦᵀΛΦ serves the fits of all the classes, and their derivatives. */
export function* fitSquared({ context, request, scope }: FoldJob): Steps<FoldMachines> {
  const { engine, data, supervisor } = context;
  const settings = request.candidates[0].options as unknown as ProximalSettings;
  const reduction = twoClassProblems(data, "ovr");
  const { x, basis } = yield* featuresOf(context, settings, settings.bias, factorRoom, scope);
  const points = (basis?.examples as Int32Array).map((example) => data.rows[example]);
  const curvatures = Vector.of(engine, scope, data.weights).scale(2 * settings.C);
  const equations = new NormalEquations(engine, scope, x, { cure: "Set reduced to a smaller share." });
  yield* equations.factorise(curvatures);

  const machines: Machine[] = [];
  for (const problem of reduction.problems) {
    const [targets, weights] = [
      Vector.of(engine, scope, labelsOf(problem, data)),
      Vector.of(engine, scope, x.dimension),
    ];
    const residuals = targets.zeros(scope);
    const monitor = supervisor.monitor({ tolerance: settings.tolerance, maxIterations: Infinity });
    yield* solvePlane(equations, { targets, curvatures, weights, residuals }, monitor, scope);
    const support = { points, weights: weights.view.slice(0, points.length) };
    const multipliers = { points: data.rows, weights: residuals.product(residuals, curvatures).toArray() };
    machines.push({
      support,
      bias: settings.bias ? weights.view[points.length] : 0,
      *differentiate(byScore, sums) {
        const right = yield* sums.times(points, byScore);
        const [adjoint, scores] = [weights.fill(sum(byScore.weights)), targets];
        adjoint.view.set(right);
        yield* equations.solveForFeatures(adjoint);
        yield* x.times(adjoint, scores);
        const costs = { points: data.rows, weights: residuals.product(residuals, scores).toArray() };
        const pulls = { points: data.rows, weights: scores.product(scores, curvatures).toArray() };
        yield* sums.differentiate(difference(byScore, pulls), support);
        yield* sums.differentiate(multipliers, { points, weights: adjoint.view.slice(0, points.length) });
        return { costs };
      },
    });
  }
  return { ...reduction, machines };
}
