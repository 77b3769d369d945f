import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { Random } from "../../../optimize/random";
import { Vector } from "../../../optimize/vector";
import { Incumbent } from "../../multiclass/incumbent";
import type { Monitor } from "../../supervisor";
import type { Chains } from "./chains";

/** The gap is measured whenever the passes have grown by this factor. */
const CHECK_GROWTH = 1.2;
/** The average takes in the weights this often in a pass, at most. */
const SNAPSHOTS_PER_PASS = 4;

/**
 * Stochastic subgradient descent, with steps that fall as 2/t. After a whole pass the weights are a mean of
 * Σ cap·Δf(path) over the passes, each counted by its number. That is a point of the dual, and so a lower bound.
 * The model is an average of the iterates, in which the early ones fade.
 */
export function* stochasticSubgradient(
  engine: Engine,
  chains: Chains,
  { seed, nonNegativeTransitions }: { readonly seed: number; readonly nonNegativeTransitions: boolean },
  monitor: Monitor,
): Steps<Incumbent> {
  const scope = engine.memory;
  const { count, dimension, table } = chains;
  const [sums, average] = [Vector.of(engine, scope, dimension), Vector.of(engine, scope, dimension)];
  const state = scope.struct("ChainDescent", {
    chains: chains.struct,
    caps: chains.caps.block,
    sums: sums.block,
    sequences: count,
    isNonNegative: nonNegativeTransitions,
    unclipped: scope.f64(chains.classes ** 2),
  });
  const [order, random] = [scope.i32(sequence(count)), new Random(engine, scope, seed)];
  const perSnapshot = Math.ceil(count / SNAPSHOTS_PER_PASS);
  let averagedMass = 0;

  /** Returns false if the time ran out on the way. */
  function* pass(emphasis: number): Steps<boolean> {
    random.shuffle(order);
    for (let first = 0; first < count;) {
      const end = Math.min(count, first + perSnapshot);
      for (let steps; first < end; first += steps) {
        if (!monitor.allows(Infinity)) return false;
        steps = Math.min(chains.perCall, end - first);
        yield* engine.run("descendChains", state, order.subarray(first), steps, emphasis, table);
      }
      const mass = state.get("mass");
      const kept = (averagedMass / mass) ** 2;
      average.combine(kept, average, (1 - kept) / mass, sums);
      averagedMass = mass;
    }
    return true;
  }

  const best = new Incumbent(average.zeros(scope));
  best.offer(average, yield* chains.risk(average));
  best.bound(0);
  let nextCheck = 1;
  do {
    const number = monitor.iterations + 1;
    const isWhole = yield* pass(number);
    if (isWhole && number < nextCheck && monitor.iterationsLeft > 1) continue;
    const mass = state.get("mass");
    if (isWhole) best.bound(state.get("losses") / mass - sums.squaredNorm() / (2 * mass ** 2));
    best.offer(average, average.squaredNorm() / 2 + (yield* chains.risk(average)));
    nextCheck = CHECK_GROWTH * number;
  } while (monitor.continuesAtGap(best.objective, best.lowerBound));
  return best;
}
