import type { Collective } from "../../../optimize/collective";
import { Vector } from "../../../optimize/vector";
import type { LinearProblem } from "../linear-problem";
import type { Block, Proposal } from "./block";

const SUMMED = ["loss", "reward", "slope", "curvature"] as const;
const SAVE_VOTES = SUMMED.length;
const FIRST_REACH = SAVE_VOTES + 1;

/**
 * All that the ranks exchange in a round, as one sum: Δw, a few numbers, and a slot for each rank's reach. A rank
 * leaves the others' slots at 0, which lets the sum stand in for a minimum.
 */
export class RoundMessage {
  /** Δw, after `exchange`. */
  readonly change: Vector;
  private readonly whole: Vector;
  private readonly numbers: Vector;
  private readonly ranks: Collective;

  constructor({ engine, scope, x, ranks }: LinearProblem) {
    this.ranks = ranks;
    this.whole = Vector.of(engine, scope, x.dimension + FIRST_REACH + ranks.size);
    this.change = this.whole.subarray(0, x.dimension);
    this.numbers = this.whole.subarray(x.dimension);
  }

  /** The proposal of all the ranks' blocks together, and whether any rank wants a checkpoint. */
  exchange(
    weights: Vector,
    blocks: readonly Block[],
    proposals: readonly Proposal[],
    wantsSave: boolean,
  ): Proposal & { readonly wantsSave: boolean } {
    this.whole.fill(0);
    for (const { moved } of blocks) this.change.addScaled(1, moved.addScaled(-1, weights));
    const { view } = this.numbers;
    for (const proposal of proposals) SUMMED.forEach((name, at) => (view[at] += proposal[name]));
    view[SAVE_VOTES] = Number(wantsSave);
    view[FIRST_REACH + this.ranks.rank] = Math.min(...proposals.map(({ reach }) => reach));
    this.ranks.sum(this.whole.view);
    const [loss, reward, slope, curvature] = view;
    const reach = view.subarray(FIRST_REACH).reduce((least, own) => Math.min(least, own));
    return { loss, reward, slope, curvature, reach, wantsSave: view[SAVE_VOTES] > 0 };
  }
}
