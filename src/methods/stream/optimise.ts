import type { I32s } from "../../../bindings/block";
import type { Steps } from "../../../bindings/job";
import type { Random } from "../../optimize/random";
import { type CacheBounds, type ExampleCache, NO_VERDICT } from "./cache";

/** Between two assessments, sweeps make at most this many visits for each cached example. */
const MOST_VISITS = 8;
/** They stop sooner when the gap that they see has fallen to this share of the goal, or of the last true gap. */
const GOAL_SHARE = 0.5;
const PROGRESS_SHARE = 0.05;
/** A settled example rests while it is further from its margin than this share of the largest violation. */
const RESTING_SHARE = 0.2;

export interface Effort {
  /** The gap to reach. */
  goal(bounds: CacheBounds): number;
  /** The most sweeps' worth of visits. */
  readonly sweeps: number;
  /** Hears of each assessment and of the sweeps' worth before it, and says whether more work is allowed. */
  allows(bounds: CacheBounds, sweeps: number): boolean;
}

/** One visit to each listed example, in random order. Returns those that are worth another. */
function* sweep(cache: ExampleCache, list: I32s, random: Random, within: number): Steps<I32s> {
  random.shuffle(list);
  cache.total.set(NO_VERDICT);
  let kept = 0;
  for (let first = 0, step = cache.examplesPerCall; first < list.length; first += step) {
    if (first > 0) yield [];
    kept = cache.engine.call.sweepCached(cache.struct, list, first, Math.min(first + step, list.length), kept, within);
  }
  return list.subarray(0, kept);
}

/**
 * Maximises the dual of ½‖w‖² + Σ_i cost_i·max(0, max_j (l_ij − w·x_ij)) over the cached examples, from the multipliers
 * that they have, by steps on one or two of them. The sweeps' own estimate of the gap, (23), says when the true one is
 * worth computing. It ends with an assessment.
 * Ramanan, "Dual Coordinate Solvers for Large-Scale Structural SVMs", 2013, Algorithm 1.
 */
export function* optimise(cache: ExampleCache, random: Random, effort: Effort): Steps<CacheBounds> {
  const { engine, examples, total } = cache;
  const scope = engine.scope();
  const offsets = scope.i32({ room: examples });
  for (let spent = 0, sweeps = 0; ; spent += sweeps) {
    const bounds = yield* cache.assess();
    const goal = effort.goal(bounds);
    if (!effort.allows(bounds, sweeps) || !(bounds.gap > goal) || spent >= effort.sweeps) {
      scope.release();
      return bounds;
    }
    let within = RESTING_SHARE * bounds.violation;
    let list = offsets.subarray(0, engine.call.listUnsettled(cache.struct, within, offsets));
    const budget = examples * Math.min(MOST_VISITS, effort.sweeps - spent);
    let visits = 0;
    do {
      visits += list.length;
      list = yield* sweep(cache, list, random, within);
      within = RESTING_SHARE * total.get("violation");
      yield [];
    } while (
      list.length > 0 &&
      visits + list.length <= budget &&
      total.get("gap") > Math.max(GOAL_SHARE * goal, PROGRESS_SHARE * bounds.gap)
    );
    sweeps = Math.max(1, Math.ceil(visits / examples));
  }
}

const LEAST_DEFAULT_SWEEPS = 1000;
const DEFAULT_VISITS = 100_000_000;
const MOST_DEFAULT_SWEEPS = 1_000_000;

export function defaultSweeps(examples: number): number {
  return Math.min(MOST_DEFAULT_SWEEPS, Math.max(LEAST_DEFAULT_SWEEPS, Math.ceil(DEFAULT_VISITS / examples)));
}
