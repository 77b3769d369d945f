import type { Json } from "../models/model";
import { type Method, type Solver, optionsOf } from "./definition";
import { type Option, accepts } from "./options/option";
import { METHOD_LIST, type MethodName } from "./registry";

export interface OptionDescription extends Pick<Option, "summary" | "expects" | "choices" | "onlyWith"> {
  readonly name: string;
  /** Undefined where the default depends on the data or on other options. */
  readonly default: Json | undefined;
  readonly defaultText: string;
  readonly accepts: (value: unknown) => boolean;
}

export interface SolverDescription extends Pick<Solver, "summary" | "citation"> {
  readonly name: string;
  /** All that it takes: the method's options, then its own, then those of every method. */
  readonly options: readonly OptionDescription[];
}

export interface MethodDescription extends Pick<Method, "summary" | "objective" | "task"> {
  readonly name: MethodName;
  readonly solvers: readonly SolverDescription[];
}

function describeOption([name, spec]: [string, Option]): OptionDescription {
  const { summary, expects, choices, onlyWith } = spec;
  const facts = { summary, expects, default: spec.default, ...(choices && { choices }), ...(onlyWith && { onlyWith }) };
  return {
    name,
    ...(structuredClone(facts) as typeof facts & { default: Json | undefined }),
    defaultText: spec.defaultText ?? JSON.stringify(spec.default),
    accepts: (value) => accepts(spec, value),
  };
}

/** Every method with its solvers and their options, from which a program can build a form. */
export function describeMethods(): MethodDescription[] {
  return [...METHOD_LIST].map(([name, method]) => ({
    name: name as MethodName,
    summary: method.summary,
    objective: method.objective,
    task: method.task,
    solvers: Object.entries(method.solvers).map(([solverName, solver]) => ({
      name: solverName,
      summary: solver.summary,
      citation: solver.citation,
      options: Object.entries(optionsOf(method, solver)).map(describeOption),
    })),
  }));
}
