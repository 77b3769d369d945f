import type { Steps } from "../../../bindings/job";
import type { Bounds } from "../../optimize/stopping";
import type { Vector } from "../../optimize/vector";
import { type Monitor, relativeGap } from "../supervisor";
import type { DualProgram } from "./dual-program";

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
