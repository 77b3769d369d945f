import { type FitContext, type Solver, defineSolver } from "../../definition";
import { type Resolved, flag, option } from "../../options/option";
import { maxIterations, tolerance } from "../../options/shared";
import { type DualSolver, type Formulation, fitDuals } from "../dual/fit-duals";
import type { kernelOptions } from "../setup";
import { Decomposition } from "./decomposition";
import { resumableSmo } from "./resumable";

const LEAST_DEFAULT_ITERATIONS = 30_000_000;
const DEFAULT_ITERATIONS_PER_ROW = 300;

export const smoOptions = {
  tolerance: tolerance("the most that a pair may violate the optimality conditions by, as LIBSVM's -e", 1e-3),
  maxIterations: maxIterations("the most pair updates for one machine", "30,000,000, or 300 a row"),
  shrinking: option(flag, { summary: "set aside, for a while, the variables that have settled", default: true }),
};

export function smoWith(options: Resolved<typeof smoOptions>): DualSolver {
  return {
    limits: (rows) => ({
      tolerance: options.tolerance,
      maxIterations: options.maxIterations ?? Math.max(LEAST_DEFAULT_ITERATIONS, DEFAULT_ITERATIONS_PER_ROW * rows),
    }),
    solve: (task) => new Decomposition(task, options.shrinking).solve(),
  };
}

/** A solver that shows its dual problems, so that a search can solve those of many fits together. */
export interface SmoSolver extends Solver<typeof smoOptions> {
  formulate(this: void, context: FitContext, options: SmoSettings): Formulation;
}

export type SmoSettings = Resolved<typeof kernelOptions & typeof smoOptions>;

/** `smoWith`, for a whole fit, which may have a checkpoint. */
export function smoFor({ checkpoint }: FitContext, options: SmoSettings): DualSolver {
  return checkpoint ? resumableSmo(smoWith(options), options.shrinking, checkpoint) : smoWith(options);
}

export function isSmoSolver(solver: Solver): solver is SmoSolver {
  return "formulate" in solver;
}

/** The `smo` solver of the method with these options and this formulation. */
export function smo<Shared extends typeof kernelOptions>(
  shared: Shared,
  formulate: (context: FitContext, options: Resolved<Shared> & { readonly tolerance: number }) => Formulation,
): SmoSolver {
  const ownFormulate = formulate as SmoSolver["formulate"];
  const solver = defineSolver(shared as typeof kernelOptions, {
    summary: "sequential minimal optimisation inside working sets of the worst violators",
    citation:
      'Fan, Chen and Lin, "Working Set Selection Using Second Order Information for Training Support Vector Machines", 2005',
    options: smoOptions,
    fit: (context, options) => fitDuals(context, options, ownFormulate(context, options), smoFor(context, options)),
  });
  return { ...solver, formulate: ownFormulate };
}
