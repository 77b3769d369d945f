import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Parabola } from "../../optimize/line-search";
import type { Vector } from "../../optimize/vector";
import type { PairLoss } from "./pair-loss";

/** A sum over billions of pairs is good to about this share of itself. */
const ROUNDING = 1e-11;
const MOST_PROBES = 12;
/** A search ends when no more than this share of the possible fall is left. */
const SEARCH_ACCURACY = 0.02;
/** A probe keeps this share of the bracket between itself and either end. */
const LEAST_SHRINKAGE = 0.05;

interface Probe {
  readonly step: number;
  readonly value: number;
  readonly slope: number;
}

/** What a convex function is never below between two probes: where their tangents cross. */
function floorBetween(low: Probe, high: Probe): number {
  const width = high.step - low.step;
  return low.value + (low.slope * (high.value - low.value - high.slope * width)) / (low.slope - high.slope);
}

/** The pairs' loss at the scores start + step·change. It starts at scores of 0. */
export class PairLine {
  readonly start: Vector;
  /** Its user writes this, and then calls `turn`. */
  readonly change: Vector;
  private readonly scores: Vector;
  /** Where the loss was valued last; NaN before the first time. */
  private step = NaN;
  private value = NaN;
  private origin: Probe = { step: 0, value: NaN, slope: NaN };

  constructor(
    scope: Scope,
    readonly loss: PairLoss,
  ) {
    [this.start, this.change, this.scores] = Array.from({ length: 3 }, () => loss.slopes.zeros(scope));
  }

  /** Follows a new `change`. */
  *turn(): Steps {
    this.origin = { step: 0, value: yield* this.valueAt(0), slope: this.loss.slopes.dot(this.change) };
  }

  /** It leaves the loss with its derivatives at that step. */
  *valueAt(step: number): Steps<number> {
    if (step === this.step) return this.value;
    const { loss, origin, change } = this;
    const summed = yield* loss.valueAt(this.scores.combine(1, this.start, step, change));
    // Near the optimum the fall is smaller than the sum's rounding, while the slopes still tell it.
    const integrated = origin.value + (step * (origin.slope + loss.slopes.dot(change))) / 2;
    this.step = step;
    return (this.value = Math.abs(summed - integrated) < ROUNDING * summed ? integrated : summed);
  }

  /** Moves the start to the step that was valued last. */
  advance(): void {
    this.start.assign(this.scores);
    this.step = 0;
  }

  /** The step ≥ 0 that nearly minimises the parabola plus the loss, by secants inside a shrinking bracket. */
  *minimise(regulariser: Parabola, firstStep: number): Steps<number> {
    const first = { ...this.origin, slope: this.origin.slope + regulariser.slope };
    let [low, best, step] = [first, first, firstStep];
    let high: Probe | undefined;
    for (let probes = 0; probes < MOST_PROBES && first.slope < 0; probes++) {
      const probe = yield* this.probe(regulariser, step);
      if (probe.value <= best.value) best = probe;
      if (probe.slope < 0) low = probe;
      else high = probe;
      if (probe === best && probe.slope ** 2 <= SEARCH_ACCURACY * first.slope ** 2) break;
      if (!high) {
        step *= 2;
        continue;
      }
      const floor = floorBetween(low, high);
      if (best.value - floor <= SEARCH_ACCURACY * (first.value - floor)) break;
      const share = Math.min(Math.max(low.slope / (low.slope - high.slope) || 0, LEAST_SHRINKAGE), 1 - LEAST_SHRINKAGE);
      step = low.step + share * (high.step - low.step);
    }
    return best.step;
  }

  private *probe({ curvature, slope }: Parabola, step: number): Steps<Probe> {
    const value = step * (slope + (curvature * step) / 2) + (yield* this.valueAt(step));
    return { step, value, slope: slope + curvature * step + this.loss.slopes.dot(this.change) };
  }
}
