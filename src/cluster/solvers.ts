// The solvers that can work on shares of the rows.
import { WidemarginError } from "../../bindings/errors";
import type { Steps } from "../../bindings/job";
import { counted } from "../data/describe";
import { statisticsOf } from "../methods/algebra/proximal/statistics";
import type { Fit, FitContext } from "../methods/definition";
import { linearFit } from "../methods/linear/linear-fit";
import type { Learning } from "../methods/online/learner/learning";
import { invalidOption } from "../methods/options/option";
import type { Candidate, Request } from "../methods/options/resolve";
import { DesignMatrix } from "../optimize/design-matrix";
import type { Collective } from "../optimize/collective";

/** By method, in the order that "auto" prefers. */
const ON_RANKS: Readonly<Record<string, readonly string[] | undefined>> = {
  linear: ["newton", "bqo"],
  "linear-svr": ["newton"],
  proximal: ["cholesky"],
};

/** The solver for a fit on several ranks, or the error that says why there is none. */
export function solverOnRanks({ methodName, candidates }: Request): Candidate | WidemarginError {
  const [chosen] = (ON_RANKS[methodName] ?? []).flatMap((name) => candidates.filter((own) => own.name === name));
  const cure = "or run without the MPI launcher.";
  if (!(chosen as Candidate | undefined)) {
    return invalidOption(
      `Method "${methodName}" with solver "${candidates[0].name}" needs all rows in one process. ` +
        `Use method "linear" with solver "bqo" or "newton", "linear-svr" with "newton", or "proximal"; ${cure}`,
    );
  }
  if (chosen.options.probability)
    return invalidOption(`Option probability needs all rows at once. Leave it out, ${cure}`);
  const reason = methodName === "proximal" ? chosen.solver.learning?.refuses?.(chosen.options) : undefined;
  return reason ? invalidOption(`Across ranks, "proximal" ${reason}, ${cure}`) : chosen;
}

/** A linear proximal machine needs only sums over its rows, so one exchange is enough, and each rank then solves. */
function* fitFromSums(
  { engine, data, supervisor }: FitContext,
  ranks: Collective,
  { solver, options }: Candidate,
): Steps<Fit> {
  const learning = solver.learning as Learning;
  const { mostFeatures = Infinity } = learning.plan(options);
  if (data.x.columns > mostFeatures) {
    const message = `${data.name} uses ${counted(data.x.columns, "feature")}, and across ranks "proximal" takes ${counted(mostFeatures, "feature")} at most. Use method "linear".`;
    throw new WidemarginError("LIMIT_EXCEEDED", message);
  }
  const x = yield* DesignMatrix.of(engine, engine.memory, data, options.bias === true);
  const tables = yield* statisticsOf(engine, x, data);
  for (const table of Object.values(tables)) ranks.sum(table);
  const conclusion = learning.conclude({ numbers: {}, tables }, options, data.classes.length);
  const monitor = supervisor.monitor({ tolerance: 0, maxIterations: Infinity });
  monitor.iterations = conclusion.iterations;
  monitor.continues(0);
  for (const warning of conclusion.warnings ?? []) supervisor.doubt(warning);
  const machines = conclusion.machines.map((weights) => ({ weights, bias: x.hasBias ? weights[x.features] : 0 }));
  const task = { kind: "classification", classes: data.classes, scheme: "ovr" } as const;
  return linearFit(data, task, machines, [{ objective: conclusion.objective ?? null, lowerBound: null }]);
}

export function fitOnRanks(context: FitContext & { readonly ranks: Collective }, chosen: Candidate): Steps<Fit> {
  if (chosen.name === "cholesky") return fitFromSums(context, context.ranks, chosen);
  return chosen.solver.fit(context, chosen.options);
}
