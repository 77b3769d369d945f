import type { Steps } from "../../../bindings/job";
import type { Bounds } from "../../optimize/stopping";
import type { Vector } from "../../optimize/vector";
import { type Monitor, relativeGap } from "../supervisor";
import { DualProgram } from "./dual-program";
import type { Solution } from "./frame";
import type { HingeProblem } from "./hinge-problem";
import type { KnowledgeTerm } from "./knowledge/term";

export const MOST_PIVOTS = 1_000_000;

/** Runs a program until the monitor, which counts pivots, ends it. `best` gets the best weights that were met. */
export function* solveProgram(program: DualProgram, best: Vector, monitor: Monitor): Steps<Bounds> {
  let [objective, lowerBound] = [program.objectiveAtZero(), 0];
  best.fill(0);
  for (;;) {
    const round = yield* program.round(monitor.iterationsLeft);
    monitor.iterations += round.pivots;
    if (round.objective <= objective) {
      objective = round.objective;
      best.assign(program.weights);
    }
    lowerBound = Math.max(lowerBound, round.lowerBound);
    if (!monitor.continues(relativeGap(objective, lowerBound))) break;
    if (!round.isFinished) continue;
    monitor.stall();
    break;
  }
  return { objective, lowerBound };
}

/** `cure` says what to do about a program that is too large. */
export function* solveOnce(
  problem: HingeProblem,
  terms: readonly KnowledgeTerm[],
  cure: string,
  monitor: Monitor,
): Steps<Solution> {
  const program = new DualProgram(problem, terms, cure);
  try {
    const weights = program.weights.zeros(problem.scope);
    return { weights, ...(yield* solveProgram(program, weights, monitor)) };
  } finally {
    program.dispose();
  }
}
