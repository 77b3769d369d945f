import { FUNG } from "../algebra/citation";
import { featuresOf } from "../algebra/kernel-features";
import { defineMethod, defineSolver } from "../definition";
import { gapTolerance, maxIterations } from "../options/shared";
import { cureFor, fitInTurn, hingeProblemOf, programOptions, reductionOf } from "./frame";
import { loadHighs } from "./highs";
import { knowledgeExamples, standInRows } from "./knowledge/examples";
import { fitWithKnowledge } from "./knowledge/incorporate";
import { knowledgeOptions, knowledgeRefusal } from "./knowledge/options";
import { exteriorNewton } from "./newton";
import { MOST_PIVOTS, solveOnce } from "./simplex";

const NEWTON_STEPS = 5000;

const highs = defineSolver(programOptions, {
  summary: "the dual simplex method of HiGHS, on the features that turn out to matter; it takes knowledge sets",
  citation: `${FUNG}, chapter 3`,
  options: {
    ...knowledgeOptions,
    tolerance: gapTolerance(1e-6),
    maxIterations: maxIterations("the most pivots for one machine", String(MOST_PIVOTS)),
  },
  refuses: knowledgeRefusal,
  prepare: loadHighs,
  fit(given, settings) {
    const { tolerance, maxIterations: allowed = MOST_PIVOTS } = settings;
    return fitWithKnowledge(given, settings, ({ context, features, termsOf, inspect, mostPivots = allowed }) =>
      fitInTurn(context, features, reductionOf(context, settings), function* (problem, scope) {
        const hinges = hingeProblemOf(context, features, problem, scope, settings.C);
        const terms = termsOf?.(problem, hinges) ?? [];
        const monitor = context.supervisor.monitor({ tolerance, maxIterations: Math.min(allowed, mostPivots) });
        const solution = yield* solveOnce(hinges, terms, cureFor(settings), monitor);
        if (inspect) yield* inspect(problem, solution.weights);
        return solution;
      }),
    );
  },
});

const newton = defineSolver(programOptions, {
  summary: "Newton's method on an exterior penalty of the dual, which needs no linear programming package",
  citation: `${FUNG}, section 4.3`,
  options: {
    tolerance: gapTolerance(1e-3),
    maxIterations: maxIterations("the most Newton steps for one machine", String(NEWTON_STEPS)),
  },
  *fit(context, settings) {
    const features = yield* featuresOf(context, settings, true);
    const limits = { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? NEWTON_STEPS };
    return yield* fitInTurn(context, features, reductionOf(context, settings), (problem, scope) =>
      exteriorNewton(hingeProblemOf(context, features, problem, scope, settings.C), context.supervisor.monitor(limits)),
    );
  },
});

export const lpSvc = defineMethod({
  summary: "classification as a linear program, which keeps few features or kernel functions and can obey rules",
  objective: "‖w‖₁ + C·Σ max(0, 1 − y·f) + knowledgeWeight·Σ violations of the knowledge sets",
  task: "classification",
  options: programOptions,
  solvers: { highs, newton },
  standIn: standInRows,
  examples: knowledgeExamples,
});
