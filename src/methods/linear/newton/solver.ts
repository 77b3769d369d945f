import { trustRegionNewton } from "../../../optimize/newton";
import { gapTolerance, maxIterations } from "../../options/shared";
import { fitLinearProblems, oncePerMatrix } from "../linear-problem";
import { defineLinearSolver } from "../options";
import { unlessPenalty, unlessSmooth } from "../refusals";
import { hessianRows } from "./loss-hessian";
import { LinearObjective } from "./objective";

export const newton = defineLinearSolver({
  summary: "trust-region Newton steps by preconditioned conjugate gradients",
  citation: 'Lin, Weng and Keerthi, "Trust Region Newton Method for Large-Scale Logistic Regression", 2008',
  options: {
    tolerance: gapTolerance(1e-3),
    maxIterations: maxIterations("the most Newton steps for one machine", "1,000"),
  },
  refuses: (settings) => unlessPenalty("l2", settings) ?? unlessSmooth(settings),
  fit(context, settings) {
    const { engine, data } = context;
    const sharedOf = oncePerMatrix(context, function* (x, scope) {
      const isAgainstRest = data.classes.length > 2 && "multiclass" in settings && settings.multiclass === "ovr";
      const users = isAgainstRest ? data.classes.length : 1;
      return { rows: yield* hessianRows(engine, scope, x), firstFactor: { users, scope } };
    });
    return fitLinearProblems(context, settings, {
      limits: () => ({ tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? 1000 }),
      sharesPasses: true,
      *solve(problem) {
        const { rows, firstFactor } = yield* sharedOf(problem);
        const objective = new LinearObjective(problem, rows, firstFactor, settings.bias === "free");
        return yield* trustRegionNewton(objective, problem.weights, problem.monitor, problem.scope);
      },
    });
  },
});
