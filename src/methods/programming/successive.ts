// The successive linear approximation of a concave objective: each program minimises its tangent at the last solution,
// which lies above it, so the objective never rises.
import type { Steps } from "../../../bindings/job";
import type { Vector } from "../../optimize/vector";
import type { FitContext } from "../definition";
import type { Resolved } from "../options/option";
import { maxIterations, tolerance } from "../options/shared";
import { Monitor } from "../supervisor";
import { DualProgram } from "./dual-program";
import { type ProgramSettings, type Solution, cureFor } from "./frame";
import type { HingeProblem } from "./hinge-problem";
import { MOST_PIVOTS, solveProgram } from "./simplex";

const MOST_PROGRAMS = 100;
/** A program that ends further than this from its optimum has failed. */
const WORST_PROGRAM_GAP = 1e-4;

export const successiveOptions = {
  tolerance: tolerance("stop when a linear program lowers the objective by less than this share", 1e-6),
  maxIterations: maxIterations("the most linear programs for one machine", String(MOST_PROGRAMS)),
};

/** Returns the concave objective at the weights, and sets the problem's costs and prices to its tangent there. */
export type Linearise = (weights: Vector) => Steps<number>;

/** The first program is the problem as it is given. */
export function* successivePrograms(
  { supervisor }: FitContext,
  settings: ProgramSettings & Resolved<typeof successiveOptions>,
  problem: HingeProblem,
  linearise: Linearise,
): Steps<Solution> {
  const monitor = supervisor.monitor({ ...settings, maxIterations: settings.maxIterations ?? MOST_PROGRAMS });
  const program = new DualProgram(problem, [], cureFor(settings));
  const [best, weights] = [program.weights.zeros(problem.scope), program.weights.zeros(problem.scope)];
  let objective = Infinity;
  try {
    while (!monitor.stop) {
      const inner = new Monitor(supervisor, { tolerance: settings.tolerance / 10, maxIterations: MOST_PIVOTS });
      yield* solveProgram(program, weights, inner);
      monitor.iterations++;
      const value = yield* linearise(weights);
      const fall = Math.max(0, 1 - value / objective);
      if (value < objective) {
        objective = value;
        best.assign(weights);
      }
      if (inner.stop === "time") monitor.allows(fall);
      else if (inner.stop !== "converged" && inner.error > WORST_PROGRAM_GAP) monitor.stall();
      else if (monitor.continues(fall)) program.update();
    }
  } finally {
    program.dispose();
  }
  return { weights: best, objective, lowerBound: null };
}
