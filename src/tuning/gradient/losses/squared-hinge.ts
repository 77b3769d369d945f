// The squared hinge loss: (9) and (10) of Keerthi, Sindhwani and Chapelle, with the bias as one more feature.
import type { Steps } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import { conclude } from "../../../methods/fit";
import { twoClassProblems } from "../../../methods/problems";
import type { KernelModel } from "../../../models/kernel-model";
import { solveSystem } from "../adjoint";
import { type Terms, difference } from "../terms";
import type { FoldJob, FoldMachines, Machine } from "./machine";

/** On its support vectors, (K + constant + 1/(2·cost))·β = y. */
function machineOf({ shared, request }: FoldJob, costs: Float64Array, support: Terms, bias: number): Machine {
  const { options } = request.candidates[0];
  const { points } = support;
  const [constant, ridge] = [Number(options.bias), Float64Array.from(points, (point) => 1 / (2 * costs[point]))];
  return {
    support,
    bias,
    *differentiate(byScore, sums) {
      const throughBias = constant * sum(byScore.weights);
      const right = (yield* sums.times(points, byScore)).map((value) => value + throughBias);
      const system = { points, constant, ridge, accuracy: options.tolerance as number };
      const adjoint = yield* solveSystem(shared.gram, system, right);
      yield* sums.differentiate(difference(byScore, { points, weights: adjoint }), support);
      return { costs: { points, weights: adjoint.map((value, at) => value * ridge[at] * support.weights[at]) } };
    },
  };
}

/** Fits `l2-svc` by the solver that was asked for. */
export function* fitSquaredHinge(job: FoldJob): Steps<FoldMachines> {
  const { context, request } = job;
  const { data, supervisor } = context;
  const [chosen] = request.candidates;
  const fit = yield* chosen.solver.fit(context, chosen.options);
  const header = { task: fit.task, input: data.x.shape, ...conclude(request, chosen, supervisor, fit.certificates) };
  const { coefficients, supportIndices, bias } = fit.build(header) as KernelModel;
  const costs = new Float64Array(data.x.rows);
  data.rows.forEach((point, example) => (costs[point] = (chosen.options.C as number) * data.weights[example]));
  const machines = Array.from(bias, (own, machine) => {
    const [first, end] = coefficients.rowStarts.subarray(machine);
    const points = coefficients.indices.subarray(first, end).map((place) => supportIndices[place]);
    return machineOf(job, costs, { points, weights: coefficients.values.subarray(first, end) }, own);
  });
  return { ...twoClassProblems(data, chosen.options.multiclass === "ovo" ? "ovo" : "ovr"), machines };
}
