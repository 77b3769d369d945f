import type { I32s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import { Random } from "../../optimize/random";
import type { Vector } from "../../optimize/vector";
import { Incumbent } from "../multiclass/incumbent";
import { gapTolerance, maxIterations } from "../options/shared";
import { type Monitor, relativeGap } from "../supervisor";
import type { WorkingSets } from "./working-sets";

/** κ₁: the first passes all search, to build the sets up. */
const BUILDING_PASSES = 10;
/** κ₂: the most passes between two that search. */
const MOST_REVISITS = 5;
/** τ, as a share of the mean gap of an example. The paper's fixed τ would set a floor under the gap. */
const OUTER_SHARE = 0.5;
/** τ̃/τ. */
const INNER_SHARE = 0.6;
/** The true gap, as a share of the one that a pass meets, until it has been measured. */
const FIRST_OPTIMISM = 0.7;

const LEAST_PASSES = 1000;
const LEAST_VISITS = 2_000_000;

export const sdmSpec = {
  summary: "the sequential dual method: SMO on a working set of outputs for one example at a time",
  citation: 'Balamurugan, Shevade, Sundararajan and Keerthi, "A Sequential Dual Method for Structural SVMs", 2011',
  options: {
    tolerance: gapTolerance(1e-2),
    maxIterations: maxIterations("the most passes, of either loop", "1,000, or as many as visit 2,000,000 rows"),
  },
};

export function defaultPasses(rows: number): number {
  return Math.max(LEAST_PASSES, Math.ceil(LEAST_VISITS / rows));
}

/** Loss-augmented inference. */
export interface OutputSearch {
  /** Offers the most violating outputs of the first few of the listed examples to their sets, and returns how many. */
  offer(sets: WorkingSets, order: I32s): Steps<number>;
  /** Σ cap·slack. */
  risk(weights: Vector): Steps<number>;
}

/**
 * Minimises ½‖w‖² + Σ cap·max over y of (loss(y) − w·Δf(y)) through its dual: Algorithm 3 of the paper. A type-I pass
 * searches each example for a new output; type-II passes only shift α within the sets.
 */
export function* sequentialDual(
  engine: Engine,
  scope: Scope,
  sets: WorkingSets,
  search: OutputSearch,
  seed: number,
  monitor: Monitor,
): Steps<Incumbent> {
  const { weights, caps, struct } = sets;
  const [order, random] = [scope.i32(sequence(caps.length)), new Random(engine, scope, seed)];
  const best = new Incumbent(weights.zeros(scope));

  /** Returns ψ̂, the largest violation within a set. */
  function* pass(visit: (rest: I32s) => Steps<number>): Steps<number> {
    random.shuffle(order);
    struct.set({ gap: 0, worst: 0 });
    for (let done = 0; done < order.length && monitor.allows(Infinity);) done += yield* visit(order.subarray(done));
    monitor.iterations++;
    return struct.get("worst");
  }

  // The gaps that a pass meets add up to a guess at the true one, which costs a search of its own.
  let optimism = FIRST_OPTIMISM;
  for (;;) {
    const worst = yield* pass((rest) => search.offer(sets, rest));
    const [gap, lowerBound] = [struct.get("gap"), sets.lowerBound()];
    const guess = relativeGap(lowerBound + gap, lowerBound);
    if (!monitor.allows(guess) || guess * optimism <= monitor.limits.tolerance) {
      best.offer(weights, weights.squaredNorm() / 2 + (yield* search.risk(weights)));
      best.bound(lowerBound);
      const error = relativeGap(best.objective, best.lowerBound);
      if (!monitor.continues(error)) return best;
      optimism = guess > 0 ? error / guess : 1;
    }
    const outerTolerance = (OUTER_SHARE * Math.max(0, gap)) / caps.sum();
    struct.set({ outerTolerance, innerTolerance: INNER_SHARE * outerTolerance });
    if (monitor.iterations < BUILDING_PASSES || worst <= outerTolerance) continue;
    for (let left = MOST_REVISITS; left > 0 && monitor.iterationsLeft > 1 && monitor.allows(Infinity); left--)
      if ((yield* pass((rest) => sets.revisit(rest))) < worst / 2) break;
  }
}
