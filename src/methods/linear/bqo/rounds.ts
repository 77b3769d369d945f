import { type Steps, together } from "../../../../bindings/job";
import type { Bounds } from "../../../optimize/stopping";
import type { Checkpoint } from "../../checkpoint";
import type { LinearProblem } from "../linear-problem";
import type { Block } from "./block";
import { RoundMessage } from "./message";
import { resume } from "./resume";
import type { StepRule } from "./step";

/** Rounds that may pass with neither bound improved before the fit counts as stalled. */
const MOST_FRUITLESS_ROUNDS = 1000;

/**
 * Minimises the dual ½αᵀQ̄α − Σα over its box, with the examples in blocks that threads or ranks hold. Each block finds
 * a direction as if the others stood still; one sum joins the directions, and a search in closed form finds the step.
 * The same sum carries the objectives of the round's start. An iteration is one round.
 * Lee and Roth, "Distributed Box-Constrained Quadratic Optimization for Dual Linear SVM", 2015, Algorithm 1.
 */
export function* blockRounds(
  problem: LinearProblem,
  blocks: readonly Block[],
  stepAlong: StepRule,
  checkpoint: Checkpoint | undefined,
): Steps<Bounds> {
  const { scope, weights, monitor, ranks } = problem;
  const inAll = <Result>(work: (block: Block) => Steps<Result>): Steps<Result[]> =>
    together(blocks.map(work), blocks.length);
  const message = new RoundMessage(problem);
  const pocket = { weights: weights.zeros(scope), objective: Infinity };
  const finish = checkpoint && (yield* resume(checkpoint, problem, blocks, pocket));
  let [lowerBound, fruitless] = [0, 0];
  for (;;) {
    const proposals = yield* inAll((block) => block.propose(weights));
    const round = message.exchange(weights, blocks, proposals, checkpoint?.isDue ?? false);
    const penalty = weights.squaredNorm() / 2;
    const [objective, bound] = [penalty + round.loss, round.reward - penalty];
    fruitless = objective < pocket.objective || bound > lowerBound ? 0 : fruitless + 1;
    if (objective < pocket.objective) {
      pocket.weights.assign(weights);
      pocket.objective = objective;
    }
    lowerBound = Math.max(lowerBound, bound);
    const curvature = round.curvature + message.change.squaredNorm();
    const step = stepAlong({ ...round, curvature }, blocks.length * ranks.size);
    if (!(round.slope < 0 && step > 0 && step < Infinity) || fruitless >= MOST_FRUITLESS_ROUNDS) monitor.stall();
    if (!monitor.continuesAtGap(pocket.objective, lowerBound)) break;
    yield* inAll((block) => block.advance(step));
    weights.addScaled(step, message.change);
    if (round.wantsSave) checkpoint?.save();
  }
  finish?.();
  weights.assign(pocket.weights);
  return { objective: pocket.objective, lowerBound };
}
