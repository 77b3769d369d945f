import type { Steps } from "../../../../bindings/job";
import { totals } from "../../../optimize/collective";
import { Vector } from "../../../optimize/vector";
import type { Checkpoint } from "../../checkpoint";
import type { LinearProblem } from "../linear-problem";
import type { Block } from "./block";

/** The weights with the lowest primal objective so far. */
export interface Pocket {
  readonly weights: Vector;
  objective: number;
}

/**
 * Starts from what the checkpoint holds, and has it follow the fit. Returns the function to call at the end.
 * Any multipliers within the box are a sound start, so it does no harm if the ranks' files are of different rounds, or
 * some are missing. Rank 0 keeps what all have in common.
 */
export function* resume(
  checkpoint: Checkpoint,
  { engine, scope, x, weights, monitor, machine, ranks }: LinearProblem,
  blocks: readonly Block[],
  pocket: Pocket,
): Steps<() => void> {
  const name = `bqo.${machine}`;
  const kept = ranks.rank === 0 ? x.dimension : 0;
  const state = checkpoint.restore(name, { beta: x.examples, best: kept, progress: 2 });
  if (state) {
    for (const block of blocks) block.startFrom(state.beta);
    yield* x.transposeTimes(Vector.of(engine, scope, state.beta), weights);
    pocket.weights.view.set(state.best);
  }
  ranks.sum(weights.view);
  ranks.sum(pocket.weights.view);
  const [rounds, objective] = totals(ranks, ...((ranks.rank === 0 && state?.progress) || [0, 0]));
  if (rounds > 0) [monitor.iterations, pocket.objective] = [rounds, objective];

  return checkpoint.follow(name, () => {
    const beta = new Float64Array(x.examples);
    for (const { members, beta: own } of blocks) own.view.forEach((value, at) => (beta[members[at]] = value));
    const best = pocket.weights.subarray(0, kept).toArray();
    return { beta, best, progress: Float64Array.of(monitor.iterations, pocket.objective) };
  });
}
