import { describe } from "../../../data/describe";
import type { Json } from "../../../models/model";
import type { Task } from "../../../models/task";
import { optionsOf } from "../../definition";
import { alternatives, invalidOption } from "../../options/option";
import { type Values, checkOptions, effectiveOptions } from "../../options/resolve";
import { METHOD_LIST } from "../../registry";
import type { Learning, Plan } from "./learning";

/** What a learner's options come to. It never changes. */
export interface Course {
  readonly names: { readonly method: string; readonly solver: string };
  readonly task: Task["kind"];
  readonly learning: Learning;
  readonly plan: Plan;
  readonly options: Values;
  /** The options that have an effect, as models and saved learners keep them. */
  readonly kept: Readonly<Record<string, Json>>;
}

function learners(): string {
  const offers = [...METHOD_LIST].flatMap(([method, { solvers }]) => {
    const able = Object.keys(solvers).filter((name) => solvers[name].learning);
    return able.length ? [`"${method}" (${able.join(", ")})`] : [];
  });
  return alternatives(offers, "and");
}

/** What no learner can do, whatever its solver. */
function refuses({ kernel, classWeights }: Values): string | undefined {
  if (kernel === "precomputed") return 'cannot use kernel "precomputed", which needs all rows in advance';
  if (classWeights === "balanced") return "cannot balance classes that it has yet to see. Give a weight for each label";
  return undefined;
}

export function planCourse(given: unknown): Course {
  const { methodName, method, candidates } = checkOptions(given);
  const chosen = candidates.find(({ solver }) => solver.learning);
  const learning = chosen?.solver.learning;
  if (!chosen || !learning) {
    const offered = Object.values(method.solvers).some((solver) => solver.learning);
    const who = offered ? `Solver "${candidates[0].name}", which these options call for,` : `Method "${methodName}"`;
    throw invalidOption(`${who} cannot learn batch by batch. The methods and solvers that can are ${learners()}.`);
  }
  const { name, solver, options } = chosen;
  const ignores = ["maxSeconds", "scale", "probability", ...learning.ignores];
  const ignored = ignores.find((key) => (given as Values)[key] !== undefined);
  if (ignored)
    throw invalidOption(`A learner would ignore the option ${describe(ignored)}: it is for train. Leave it out.`);
  const reason = refuses(options) ?? learning.refuses?.(options);
  if (reason) throw invalidOption(`A learner ${reason}.`);

  const names = { method: methodName, solver: name };
  const effective = Object.entries(effectiveOptions(optionsOf(method, solver), options));
  const kept = { ...names, ...Object.fromEntries(effective.filter(([key]) => !ignores.includes(key))) };
  return { names, task: method.task, learning, plan: learning.plan(options), options, kept };
}
