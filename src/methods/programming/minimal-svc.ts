import type { Vector } from "../../optimize/vector";
import { FUNG } from "../algebra/citation";
import { featuresOf } from "../algebra/kernel-features";
import { defineMethod, defineSolver } from "../definition";
import { nonNegative, option, positive } from "../options/option";
import { fitInTurn, hingeProblemOf, programOptions, reductionOf } from "./frame";
import { loadHighs } from "./highs";
import { successiveOptions, successivePrograms } from "./successive";

const options = {
  ...programOptions,
  countWeight: option(nonNegative, {
    summary: "what a loss or a kernel function's weight costs for not being zero, beside its size",
    default: 1,
  }),
  steepness: option(positive, {
    summary: "the α of 1 − exp(−α·t), which stands for the step from t = 0 to t > 0",
    default: 5,
  }),
};

const sla = defineSolver(options, {
  summary: "successive linear programs on HiGHS, from the solution of lp-svc to a stationary point",
  citation: `${FUNG}, sections 4.1 and 4.2`,
  options: successiveOptions,
  prepare: loadHighs,
  *fit(context, settings) {
    const { engine } = context;
    const { countWeight, steepness } = settings;
    const features = yield* featuresOf(context, settings, true);

    const pound = (values: Vector, scales: Vector, slopes: Vector): number =>
      engine.call.sumSmoothCounts(slopes.block, values.block, scales.block, scales.length, countWeight, steepness);

    return yield* fitInTurn(context, features, reductionOf(context, settings), (problem, scope) => {
      const hinges = hingeProblemOf(context, features, problem, scope, settings.C);
      const [costs, prices] = [hinges.costs, hinges.prices].map((given) => given.zeros(scope).assign(given));
      return successivePrograms(context, settings, hinges, function* (weights) {
        yield* hinges.objective(weights);
        const size = features.basis
          ? pound(weights, prices, hinges.prices)
          : weights.subarray(0, prices.length).l1Norm();
        return size + pound(hinges.losses, costs, hinges.costs);
      });
    });
  },
});

export const minimalSvc = defineMethod({
  summary: "classification with the fewest support vectors or, with a kernel, the fewest kernel functions",
  objective:
    "‖w‖₁ + C·Σ #(max(0, 1 − y·f)), where #(t) = t + countWeight·(1 − exp(−steepness·t)); with a kernel, Σ #(|w|) for ‖w‖₁",
  task: "classification",
  options,
  solvers: { sla },
});
