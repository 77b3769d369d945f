import { Design } from "../linalg/design";
import { RandomStream } from "../random/random";
import { F64s, I32s } from "../span";
import { GradedGroups, sortGradedGroups } from "./groups";
import { PairLossKind, lossCore, lossSlope } from "./loss";
import { PairRuns, addRunLosses } from "./runs";
import { sweepPairLosses } from "./sweeps";

/**
 * Steps w ← w − (w + gradient)/time, kept as w = pushes/time so that a step touches only its rows' features.
 * The sum of the iterates since the last three fields were cleared is elapsed·pushes − lag.
 */
@unmanaged
export class RankDescent {
  x: Design;
  pushes: F64s;
  time: f64;
  lag: F64s;
  /** Σ 1/time over those steps. */
  elapsed: f64;
  steps: i32;

  @inline score(example: i32): f64 {
    return this.x.dot(example, this.pushes) / this.time;
  }

  push(example: i32, factor: f64): void {
    if (factor == 0) return;
    this.x.addTo(example, factor, this.pushes);
    this.x.addTo(example, factor * this.elapsed, this.lag);
  }

  @inline finishStep(): void {
    this.time += 1;
    this.steps++;
    this.elapsed += 1 / this.time;
  }
}

/** An item from `first` up to `end`, each as likely as its share. totals[i] is the sum of the shares before i. */
function draw(random: RandomStream, totals: F64s, first: i32, end: i32): i32 {
  const target = totals[first] + random.uniform() * (totals[end] - totals[first]);
  for (let count = end - first; count > 1; count -= count >> 1)
    first += (count >> 1) & -(<i32>(totals[first + (count >> 1)] <= target));
  return first;
}

/** Takes a step on each of so many pairs, drawn in proportion to their costs. */
export function stepByPairs(
  descent: RankDescent,
  runs: PairRuns,
  runTotals: F64s,
  weightTotals: F64s,
  random: RandomStream,
  steps: i32,
): void {
  for (let step = 0; step < steps; step++) {
    const run = draw(random, runTotals, 0, runs.count);
    const better = runs.better[run];
    const worse = draw(random, weightTotals, runs.firsts[run], runs.ends[run]);
    const u = f64x2.splat(runs.margins[run] - (descent.score(better) - descent.score(worse)));
    const pull = runTotals[runs.count] * f64x2.extract_lane(lossSlope(runs.kind, u, lossCore(runs.kind, u)), 0);
    descent.push(better, pull);
    descent.push(worse, -pull);
    descent.finishStep();
  }
}

/**
 * Takes a step on each of the listed groups, with `scale` times its gradient. `runs` has one for each example, and
 * serves the logistic loss. `work` has room for five numbers an example, and two a group.
 */
export function stepByQueries(
  descent: RankDescent,
  groups: GradedGroups,
  runs: PairRuns,
  listed: I32s,
  count: i32,
  scale: f64,
  work: F64s,
): void {
  const examples = groups.examples;
  const scores = work;
  const slopes = work.from(examples);
  const curvatures = work.from(3 * examples);
  for (let step = 0; step < count; step++) {
    const group = listed[step];
    const first = groups.starts[group];
    const end = groups.starts[group + 1];
    for (let i = first; i < end; i++) {
      scores[i] = descent.score(i);
      slopes[i] = 0;
    }
    if (runs.kind == PairLossKind.Logistic) {
      addRunLosses(runs, first, end, scores, slopes, curvatures);
    } else {
      sortGradedGroups(group, group + 1, groups, scores);
      sweepPairLosses(2 * group, 2 * group + 2, groups, work.from(5 * examples), slopes, curvatures);
    }
    for (let i = first; i < end; i++) descent.push(i, -scale * (slopes[i] + slopes[examples + i]));
    descent.finishStep();
  }
}
